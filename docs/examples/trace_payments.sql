-- Follows money from one account to another: psql -f trace_payments.sql
-- The server needs the extension; see ../postgres.md. An arrow shows each result.

CREATE EXTENSION IF NOT EXISTS rockhop;

CREATE TABLE payments (
  id serial PRIMARY KEY,
  payer text NOT NULL,
  payee text NOT NULL,
  amount numeric NOT NULL,
  reversed boolean NOT NULL DEFAULT false
);
INSERT INTO payments (payer, payee, amount) VALUES
  ('origin', 'shell-a', 9000), ('shell-a', 'shell-b', 8800), ('shell-b', 'target', 8500),
  ('origin', 'exchange', 5000), ('exchange', 'target', 4000), ('target', 'origin', 1200),
  ('origin', 'target', 20);

-- Only payments that are large and still stand are edges.
SELECT rockhop.create_index('money', 'payments', 'payer', 'payee', directed => true,
                            filter => 'amount >= 1000 AND NOT reversed');

SELECT rockhop.path('money', 'origin', 'target');  --> {origin,exchange,target}

-- Nearly everyone pays an exchange, so a trail through one shows little. Join the other to its rows.
SELECT step, payee, amount
FROM rockhop.path_edges('money', 'origin', 'target', avoid => ARRAY['exchange'])
JOIN payments ON (payer, payee) = (source, target)
ORDER BY step;  --> 1|shell-a|9000 2|shell-b|8800 3|target|8500

-- Does money come back to where it started?
SELECT rockhop.cycle('money', 'origin');  --> {origin,exchange,target,origin}

-- The index follows each commit, also one that only takes a row out of the filter.
UPDATE payments SET reversed = true WHERE payer = 'exchange';
SELECT rockhop.distance('money', 'origin', 'target');  --> 3
