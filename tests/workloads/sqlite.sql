-- A shop's database. The driver binds :rows and defines digest() and the collation by_length.
PRAGMA foreign_keys = ON;
PRAGMA temp_store = MEMORY;

CREATE TABLE customers (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE COLLATE NOCASE,
    region TEXT NOT NULL,
    referrer INTEGER,
    profile TEXT,
    initial TEXT GENERATED ALWAYS AS (upper(substr(name, 1, 1))) VIRTUAL
);
CREATE TABLE orders (
    id INTEGER PRIMARY KEY,
    customer INTEGER NOT NULL REFERENCES customers ON DELETE CASCADE,
    product INTEGER NOT NULL,
    quantity INTEGER CHECK (quantity > 0),
    price REAL,
    day TEXT,
    note TEXT
);
CREATE TABLE stock (product INTEGER, region TEXT, sold INTEGER, PRIMARY KEY (product, region))
    WITHOUT ROWID, STRICT;
CREATE TABLE audit (id INTEGER PRIMARY KEY AUTOINCREMENT, what TEXT, amount);
CREATE INDEX orders_by_customer ON orders (customer, day);

-- Loading.
BEGIN;
WITH RECURSIVE n (i, r) AS (
    SELECT 1, 7 UNION ALL SELECT i + 1, r * 48271 % 2147483647 FROM n WHERE i < :rows / 5)
INSERT INTO customers
SELECT i, char(97 + r % 26, 97 + r / 26 % 26) || printf('%x-%d', r % 65536, i),
       json_array('north', 'south', 'east', 'west', 'île') ->> (r % 5), nullif(i / 3, 0),
       json_object('age', 18 + r % 60, 'tags', json_array(r % 7, r % 11, 'é' || r % 3),
                   'score', r % 1000 / 8.0)
FROM n;
WITH RECURSIVE n (i, r) AS (
    SELECT 1, 11 UNION ALL SELECT i + 1, r * 48271 % 2147483647 FROM n WHERE i < :rows)
INSERT INTO orders
SELECT i, 1 + r % (:rows / 5), r / 7 % 300, 1 + r / 11 % 9, r / 13 % 100000 / 100.0,
       date('2020-01-01', '+' || (r / 17 % 1500) || ' days'),
       CASE r % 4 WHEN 0 THEN NULL WHEN 1 THEN hex(r) ELSE printf('rush %o, gate %,d', r, i) END
FROM n;
COMMIT;
CREATE INDEX orders_by_product ON orders (product, price DESC);
CREATE INDEX large_orders ON orders (quantity * price) WHERE quantity > 5;
ANALYZE;

-- Joins, grouping and sorting.
CREATE VIEW sales AS
SELECT o.*, c.name, c.region, quantity * price AS amount
FROM orders o JOIN customers c ON c.id = o.customer;
SELECT region, count(*), sum(quantity), avg(price), min(day), max(name), count(DISTINCT product),
       total(amount) FILTER (WHERE note IS NULL)
FROM sales GROUP BY region;
SELECT strftime('%Y-%m', day) AS month, round(sum(amount), 2) AS revenue
FROM sales GROUP BY month HAVING count(*) > 1 ORDER BY revenue DESC, month LIMIT 5;
SELECT digest(id, note) FROM (SELECT * FROM orders ORDER BY note COLLATE by_length DESC, id);
SELECT count(*), sum(a.quantity * b.quantity)
FROM orders a JOIN orders b ON a.customer = b.customer AND a.day < b.day;
SELECT count(*), count(c.id), count(o.id)
FROM customers c FULL JOIN (SELECT * FROM orders WHERE price > 900) o ON o.product = c.id;
SELECT count(*) FROM customers c
WHERE NOT EXISTS (SELECT 1 FROM orders WHERE customer = c.id AND quantity = 9)
  AND id IN (SELECT customer FROM orders WHERE product BETWEEN 10 AND 90 OR product > 280);
SELECT count(*) FROM orders WHERE quantity > 5 AND quantity * price > 4000;
SELECT digest(customer) FROM (
    SELECT customer FROM orders WHERE quantity = 1 UNION SELECT referrer FROM customers
    INTERSECT SELECT customer FROM orders WHERE price < 500 EXCEPT SELECT product FROM orders
    ORDER BY 1);

-- Windows and recursion.
SELECT digest(place, running, previous, quartile) FROM (
    SELECT rank() OVER w AS place, sum(quantity) OVER (w ROWS 5 PRECEDING) AS running,
           lag(price) OVER w AS previous, ntile(4) OVER w AS quartile
    FROM orders WINDOW w AS (PARTITION BY product ORDER BY day, id));
WITH RECURSIVE chain (id, depth) AS (
    SELECT id, 0 FROM customers WHERE referrer IS NULL
    UNION ALL SELECT c.id, depth + 1 FROM customers c JOIN chain ON c.referrer = chain.id)
SELECT depth, count(*) FROM chain GROUP BY depth;
WITH RECURSIVE
    point (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM point WHERE i < :rows / 10),
    orbit (i, step, x, y) AS (
        SELECT i, 0, 0.0, 0.0 FROM point
        UNION ALL
        SELECT i, step + 1, x * x - y * y + i % 40 / 16.0 - 2, 2 * x * y + i / 40 / 40.0
        FROM orbit WHERE x * x + y * y < 4 AND step < 30)
SELECT count(*), total(x), total(y) FROM orbit;

-- Text, JSON, dates and conversions.
SELECT sum(note LIKE '%GATE 1_,%'), sum(note GLOB '*[3-5]3?'), sum(instr(note, '77')),
       digest(replace(upper(note), '1', 'one'), trim(substr(note, -6), '0123'), quote(price))
FROM orders;
SELECT t.value, count(*), avg(profile ->> '$.score')
FROM customers, json_each(profile, '$.tags') t GROUP BY 1 ORDER BY 1;
SELECT digest(json(jsonb_set(profile, '$.tags[#]', id)), json_patch(profile, '{"age":null}'))
FROM customers;
SELECT group_concat(initial, '' ORDER BY name), json_group_array(id) FROM customers WHERE id < 20;
SELECT digest(julianday(day), unixepoch(day, '+90 minutes'), strftime('%j %w %W', day),
              timediff(day, '2000-02-29'))
FROM orders WHERE id % 4 = 0;
SELECT 9223372036854775807 + 1, -7 / 2, -7 % 3, 1 << 62, 1e308 * 10, 0.1 + 0.2, 5e-324,
       CAST('12.5e3x' AS REAL), CAST(-1e30 AS INTEGER), printf('%.20e %!.25g', 1 / 3.0, 2 / 3.0),
       unicode('€'), length('naïve'), hex(unhex('00fF')), typeof(1 / 0), '10' > 9;

-- Changes, triggers and constraints.
CREATE TRIGGER audit_prices AFTER UPDATE OF price ON orders WHEN new.price > 950 BEGIN
    INSERT INTO audit (what, amount) VALUES ('order ' || old.id, new.price - old.price);
END;
CREATE TRIGGER keep_audit BEFORE DELETE ON audit BEGIN SELECT raise(ABORT, 'audit is final'); END;
INSERT INTO stock SELECT product, region, quantity FROM sales WHERE true
ON CONFLICT DO UPDATE SET sold = sold + excluded.sold;
UPDATE orders SET price = round(price * 1.07, 2), note = note || zeroblob(0) WHERE id % 3 = 0;
UPDATE orders SET note = printf('%.*c', 5000 + id % 999, 'x') WHERE id % 500 = 0;
SAVEPOINT trial;
DELETE FROM customers WHERE id % 2 = 0;
SELECT count(*) FROM orders;
ROLLBACK TO trial;
RELEASE trial;
DELETE FROM customers WHERE region = 'east';
DELETE FROM audit;
INSERT INTO orders (customer, product, quantity) VALUES (-1, 1, 1);
UPDATE orders SET quantity = 0;
INSERT INTO stock VALUES (1, 'moon', 'many');
INSERT INTO audit (what, amount) VALUES ('closing', x'41') RETURNING id, amount;
ALTER TABLE customers RENAME COLUMN region TO area;
ALTER TABLE customers ADD COLUMN credit REAL DEFAULT 1.5;
SELECT sql FROM sqlite_schema WHERE name = 'sales';
VACUUM;
PRAGMA integrity_check;
SELECT count(*), digest(product, region, sold) FROM stock;
SELECT count(*), total(amount) FROM audit;
SELECT count(*), digest(id, customer, price, day, note) FROM orders;
