-- Has a row once `duebook demo` has loaded its sample data.
CREATE TABLE IF NOT EXISTS duebook.demo (is_loaded boolean PRIMARY KEY);
