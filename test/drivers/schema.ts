export const TABLE =
  'create table product (id serial primary key, name text not null unique, price int not null, slug text);';

export const ROUTINES = `
  create function fill_slug() returns trigger language plpgsql as $$
  begin
    new.slug := lower(replace(new.name, ' ', '-'));
    return new;
  end $$;
  create trigger fill_slug before insert on product for each row execute function fill_slug();
  create function stock_value(copies int) returns int language plpgsql as $$
  begin
    return (select sum(price) * copies from product);
  end $$;`;
