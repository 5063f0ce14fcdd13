CREATE OR REPLACE MACRO finite_or_null(x) AS CASE WHEN isfinite(CAST(x AS DOUBLE)) THEN x END;

-- Scales by the longer side, since the squares could overflow.
CREATE OR REPLACE MACRO hypotenuse(x, y) AS CASE
  WHEN x = 0 AND y = 0 THEN 0e0
  WHEN abs(x) > abs(y) THEN abs(x) * sqrt(1 + power(CAST(y AS DOUBLE) / x, 2))
  ELSE abs(y) * sqrt(1 + power(CAST(x AS DOUBLE) / y, 2))
END;
