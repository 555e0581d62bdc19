-- What staff have said about a layout of files, such as one bank's statements.
CREATE TABLE duebook.import_layouts (
  model text NOT NULL,
  -- A digest of the kind of import and the file's headings.
  layout text NOT NULL,
  choices jsonb NOT NULL,
  PRIMARY KEY (model, layout)
);
