-- Reading, writing and comparing records.
CREATE TYPE parcel AS (label text, weight numeric(4,1));
CREATE TYPE crate AS (item parcel, note json);
SELECT '("a ""b"", c",1.25)'::parcel, '(,)'::parcel, '("",)'::parcel, ROW(ROW('x y', 1), '{}')::crate;
SELECT '(a)'::parcel;
SELECT '(a,1,2)'::parcel;
SELECT '(a,1) b'::parcel;
SELECT '(1,2)'::record;
SELECT '(a,1)'::parcel < '(a,)'::parcel, '(a,)'::parcel = '(a,)'::parcel;
SELECT min(p), max(p), count(DISTINCT p) FROM (VALUES ('(b,1)'::parcel), ('(a,2)'), ('(b,1.0)')) v(p);
SELECT a = b, a *= b FROM (SELECT ROW(1.0) AS a, ROW(1.00) AS b) pair;
SELECT a = b FROM (SELECT ROW(1, 2) AS a, ROW(1, 2::bigint) AS b) pair;
SELECT a < b FROM (SELECT ROW(1) AS a, ROW(1, 2) AS b) pair;
SELECT '(,1)'::crate = '(,1)'::crate;
