-- The next migration gives its function one more argument, and makes it again.
DROP INDEX "Invoice_standing";
