-- What admins set in the browser.
CREATE TABLE duebook.settings (name text PRIMARY KEY, value jsonb NOT NULL);

-- Staff who are used to seeing every area keep that until an admin chooses.
INSERT INTO duebook.settings SELECT 'showsAllAreas', 'true' WHERE EXISTS (SELECT FROM duebook.staff);
