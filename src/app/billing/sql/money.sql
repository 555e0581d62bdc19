-- Amounts. The plain SQL functions are inlined by the planner.

-- The decimal places of a currency: the minor units of ISO 4217.
CREATE FUNCTION billing_digits(currency text) RETURNS int LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE
    WHEN currency IN ('BIF', 'CLP', 'DJF', 'GNF', 'ISK', 'JPY', 'KMF', 'KRW', 'PYG', 'RWF', 'UGX',
      'UYI', 'VND', 'VUV', 'XAF', 'XOF', 'XPF') THEN 0
    WHEN currency IN ('BHD', 'IQD', 'JOD', 'KWD', 'LYD', 'OMR', 'TND') THEN 3
    WHEN currency IN ('CLF', 'UYW') THEN 4
    ELSE 2
  END
$$;

-- A part of a price, rounded once to the currency. The cast gives the division enough places that a
-- large price is not rounded twice.
CREATE FUNCTION billing_prorate(price numeric, part numeric, whole numeric, currency text)
RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT round((price * part)::numeric(90, 32) / whole, billing_digits(currency))
$$;

-- The tax on one net amount, rounded to the currency, with halves away from zero.
CREATE FUNCTION billing_tax(net numeric, percent numeric, currency text)
RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT round(net * percent * 0.01, billing_digits(currency))
$$;

-- The tax that is added to an amount, or else that is included in it.
CREATE FUNCTION billing_tax_on(amount numeric, percent numeric, included boolean, currency text)
RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT CASE WHEN included THEN billing_prorate(amount, percent, 100 + percent, currency)
    ELSE billing_tax(amount, percent, currency) END
$$;

-- Refuses a currency that is no three-letter code, and an amount that the currency cannot express.
CREATE FUNCTION billing_check_money(field text, amount numeric, currency text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  IF currency !~ '^[A-Z]{3}$' THEN
    PERFORM billing_refuse('currency', 'Enter a three-letter currency code, such as EUR or USD.');
  END IF;
  IF amount = 'NaN' OR amount <> round(amount, billing_digits(currency)) THEN
    PERFORM billing_refuse(field,
      format('An amount in %s has %s decimal places.', currency, billing_digits(currency)));
  END IF;
END $$;
