-- The columns that a staff member has chosen for a list, in their order.
CREATE TABLE duebook.list_columns (
  staff_id integer NOT NULL REFERENCES duebook.staff ON DELETE CASCADE,
  model text NOT NULL,
  names jsonb NOT NULL,
  PRIMARY KEY (staff_id, model)
);
