CREATE TABLE sales(id INTEGER PRIMARY KEY, customer INTEGER, item TEXT, amount REAL);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 200000)
INSERT INTO sales SELECT i, i * 7919 % 5003, printf('item-%d', i * 31 % 997), i % 1000 / 8.0 FROM n;
CREATE INDEX by_customer ON sales(customer, amount);
SELECT item, count(*), sum(amount) FROM sales GROUP BY item ORDER BY 3 DESC, 1 LIMIT 3;
SELECT count(*) FROM sales a JOIN sales b ON a.customer = b.customer AND a.amount < b.amount WHERE a.id < 40000;
