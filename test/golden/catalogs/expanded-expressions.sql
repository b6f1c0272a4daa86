-- The printed text of expressions that analysis expands.
CREATE TABLE boxes (w int, h int, d int, CONSTRAINT has_a_ten CHECK (10 IN (w, h, d)));
CREATE FUNCTION resized() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NEW; END $$;
CREATE TRIGGER resized AFTER UPDATE ON boxes FOR EACH ROW
  WHEN ((OLD.w, OLD.h, OLD.d) IS DISTINCT FROM (NEW.w, NEW.h, NEW.d)) EXECUTE FUNCTION resized();
SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgname = 'resized';
SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conname = 'has_a_ten';
CREATE EXTENSION citext;
CREATE DOMAIN word AS citext;
CREATE DOMAIN short_word AS word CHECK (substring(VALUE FROM '^.') <> 'x');
SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE contypid = 'short_word'::regtype;
create view v2 as select 1 not in (w, h, d) a, w in (1, 2, h, d) b, (w, h) in ((1, 2), (3, 4), (5, 6)) c, (w, h, d) is not distinct from (1, 2, 3) d, (w, h, d) = (1, 2, 3) e, w in (h, d) or w = 1 or w = 2 f, w between 1 and 2 and h = 1 g, (w = 1 or w = 2) or w = 3 h from boxes;
select pg_get_viewdef('v2'), pg_get_viewdef('v2', true);
create view v3 as select substring(v from 'a') a, substring(v from 1) b, substring(v from 1 for 2) c, substring(v similar 'a' escape '#') d, trim(v) e, position(v in v) f, overlay(v placing v from 1) g, substring(v from 'a' for '#') h, substring(v, 'a') i, substring(v from v) j from (select 'a'::varchar v) s;
select pg_get_viewdef('v3'), pg_get_viewdef('v3', true);
