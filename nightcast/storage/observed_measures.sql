-- The measures of the observations, defined as in measures.py and evaluation/outlook.py. They are
-- worked out when they are read, since storing them would take several times the observations.

CREATE VIEW observed_measures AS
WITH numbered AS (
    SELECT *, row_number() OVER (PARTITION BY series_id ORDER BY date) AS place
    FROM observations JOIN (SELECT series_id, frequency, aggregate FROM series) USING (series_id)
),
neighbours AS (
    SELECT
        *,
        last_value(value IGNORE NULLS) OVER past AS earlier,
        last_value(value IGNORE NULLS) OVER future AS later,
        max(CASE WHEN value IS NOT NULL THEN place END) OVER past AS earlier_place,
        min(CASE WHEN value IS NOT NULL THEN place END) OVER future AS later_place
    FROM numbered
    WINDOW
        past AS (PARTITION BY series_id ORDER BY date ROWS UNBOUNDED PRECEDING),
        future AS (PARTITION BY series_id ORDER BY date DESC ROWS UNBOUNDED PRECEDING)
),
bridged AS (
    SELECT
        series_id, frequency, aggregate, date,
        coalesce(
            value, earlier + (later - earlier) * (place - earlier_place) / (later_place - earlier_place)
        ) AS value,
        value IS NOT NULL AS is_observed,
        is_filled OR value IS NULL AS is_filled,
        value IS NOT NULL OR frequency <> 'business_daily' AS is_counted,
        CASE frequency
            WHEN 'quarterly' THEN to_months(3) WHEN 'monthly' THEN to_months(1)
            WHEN 'weekly' THEN to_days(7) ELSE to_days(1)
        END AS step,
        to_days(2 * (frequency = 'business_daily' AND isodow(date) = 1)::INTEGER) AS weekend_before,
        to_days(2 * (frequency = 'business_daily' AND isodow(date) = 5)::INTEGER) AS weekend_after
    FROM neighbours
),
frequencies(frequency, unit, per_year) AS (
    VALUES ('annual', 'year', 1), ('quarterly', 'quarter', 4), ('monthly', 'month', 12),
        ('weekly', NULL, 52), ('business_daily', NULL, 260), ('daily', NULL, 364)
),
levels AS (
    SELECT series_id, frequency, date, value, is_observed, is_filled FROM bridged
    UNION ALL
    SELECT
        series_id,
        coarser.frequency,
        date_trunc(coarser.unit, date)::DATE,
        CASE aggregate
            WHEN 'sum' THEN sum(value) FILTER (is_counted)
            WHEN 'last' THEN arg_max(value, date) FILTER (is_counted)
            ELSE avg(value) FILTER (is_counted)
        END,
        bool_or(is_observed),
        CASE aggregate
            WHEN 'last' THEN arg_max(is_filled, date) FILTER (is_counted)
            ELSE bool_or(is_filled) FILTER (is_counted)
        END
    FROM bridged
    JOIN frequencies AS own ON own.frequency = bridged.frequency
    JOIN frequencies AS coarser ON coarser.per_year < own.per_year AND coarser.unit IS NOT NULL
    GROUP BY series_id, coarser.frequency, date_trunc(coarser.unit, date), aggregate
    HAVING bool_or(date_trunc(coarser.unit, date - step - weekend_before) < date_trunc(coarser.unit, date))
        AND bool_or(date_trunc(coarser.unit, date + step + weekend_after) > date_trunc(coarser.unit, date))
),
based AS (
    SELECT
        *,
        lag(value) OVER in_order AS last_period,
        lag(value, per_year) OVER in_order AS last_year,
        lag(is_filled) OVER in_order AS is_last_period_filled,
        lag(is_filled, per_year) OVER in_order AS is_last_year_filled
    FROM levels JOIN frequencies USING (frequency)
    WINDOW in_order AS (PARTITION BY series_id, frequency ORDER BY date)
),
measured AS (
    SELECT
        series_id, measure, frequency, date,
        CASE measure
            WHEN 'level' THEN value
            WHEN 'change' THEN value - last_period
            WHEN 'change_yoy' THEN value - last_year
            WHEN 'growth' THEN CASE WHEN last_period > 0 THEN 100 * (value / last_period - 1) END
            WHEN 'growth_yoy' THEN CASE WHEN last_year > 0 THEN 100 * (value / last_year - 1) END
            ELSE CASE WHEN last_period > 0 AND (value >= 0 OR per_year = 1)
                THEN 100 * (pow(value / last_period, per_year) - 1) END
        END AS value,
        CASE WHEN is_filled OR CASE
            WHEN measure LIKE '%yoy' THEN is_last_year_filled
            WHEN measure <> 'level' THEN is_last_period_filled
        END THEN 'rests on a gap, which was bridged with a straight line' END AS note
    FROM based, (
        VALUES ('level'), ('change'), ('change_yoy'), ('growth'), ('growth_yoy'), ('growth_annualised')
    ) AS measures(measure)
    WHERE is_observed
)
SELECT * FROM measured WHERE isfinite(value) ORDER BY series_id, measure, frequency, date;
