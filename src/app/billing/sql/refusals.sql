-- Stops the statement with a sentence, which a form shows beside the field.
CREATE FUNCTION billing_refuse(field text, sentence text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '%', sentence USING COLUMN = field;
END $$;
