-- Elements and slices, read and assigned.
CREATE TABLE shelf (id int, slots int[]);
INSERT INTO shelf VALUES (1, '{10,20,30}'), (2, '{{1,2,3},{4,5,6}}'), (3, NULL);
SELECT slots[2], slots[2][3], slots[2:], slots[:1][2:3], slots[5:9] FROM shelf ORDER BY id;
UPDATE shelf SET slots[6] = 60, slots[-1] = 0 WHERE id <> 2 RETURNING slots;
UPDATE shelf SET slots[1:2][2:2] = '{8,9}' WHERE id = 2 RETURNING slots;
UPDATE shelf SET slots[7:8] = '{70,80,90}' WHERE id = 1 RETURNING slots;
UPDATE shelf SET slots[3][1] = 0 WHERE id = 2;
UPDATE shelf SET slots[1] = 0 WHERE id = 2;
UPDATE shelf SET slots[1:3] = '{1}' WHERE id = 1;
UPDATE shelf SET slots[2000000000] = 1 WHERE id = 1;
INSERT INTO shelf (slots[:2]) VALUES ('{1,2}');
