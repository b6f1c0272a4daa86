select plan(1);
select pass('pgTAP is loaded');
select * from finish();
