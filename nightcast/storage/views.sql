-- The public views. They must work in DuckDB 1.1, and glossary.toml describes every column.

CREATE VIEW series AS
SELECT series_id, coalesce(title, series_id) AS title, units, frequency, source, is_adjusted, notes
FROM _store.current LEFT JOIN _store.editions USING (feed)
ORDER BY series_id;

CREATE VIEW series_status AS
SELECT series_id, status, message, warnings, forecast_run_id
FROM _store.current
LEFT JOIN _store.results USING (result_id)
LEFT JOIN (
    SELECT series_id, max(run_id) AS forecast_run_id FROM _store.publications GROUP BY series_id
) USING (series_id)
ORDER BY series_id;

CREATE VIEW observations AS
WITH known AS (
    SELECT series_id, frequency, date, value
    FROM _store.current JOIN _store.editions USING (feed) JOIN _store.spans USING (edition_id)
    WHERE valid_to IS NULL
),
extents AS (
    SELECT series_id, frequency, min(date) AS first_date, max(date) AS last_date
    FROM known GROUP BY series_id, frequency
),
calendar AS (
    SELECT series_id, frequency, unnest(generate_series(
        first_date::TIMESTAMP,
        last_date::TIMESTAMP,
        CASE frequency
            WHEN 'annual' THEN to_months(12)
            WHEN 'quarterly' THEN to_months(3)
            WHEN 'monthly' THEN to_months(1)
            WHEN 'weekly' THEN to_days(7)
            ELSE to_days(1)
        END
    ))::DATE AS date
    FROM extents
)
SELECT series_id, date, value
FROM calendar LEFT JOIN known USING (series_id, date)
WHERE calendar.frequency <> 'business_daily' OR isodow(date) <= 5
ORDER BY series_id, date;

CREATE VIEW observation_history AS
SELECT series_id, date, value, valid_from, valid_to
FROM _store.latest JOIN _store.editions USING (feed) JOIN _store.spans USING (edition_id)
ORDER BY series_id, date, valid_from;

CREATE VIEW forecasts AS
SELECT series_id, published.* EXCLUDE (result_id)
FROM _store.current JOIN _store.published USING (result_id)
ORDER BY series_id, target_date;

CREATE VIEW model_forecasts AS
SELECT series_id, model_forecasts.* EXCLUDE (result_id)
FROM _store.current JOIN _store.model_forecasts USING (result_id)
ORDER BY series_id, model, target_date;

CREATE VIEW forecast_intervals AS
SELECT series_id, forecast_intervals.* EXCLUDE (result_id)
FROM _store.current JOIN _store.forecast_intervals USING (result_id)
ORDER BY series_id, model, target_date, level;

CREATE VIEW models AS
SELECT series_id, models.* EXCLUDE (result_id)
FROM _store.current JOIN _store.models USING (result_id)
ORDER BY series_id, models.rowid;

CREATE VIEW members AS
SELECT series_id, members.* EXCLUDE (result_id)
FROM _store.current JOIN _store.members USING (result_id)
ORDER BY series_id, members.rowid;

CREATE VIEW candidates AS
SELECT series_id, candidates.* EXCLUDE (result_id)
FROM _store.current JOIN _store.candidates USING (result_id)
ORDER BY series_id, candidates.rowid;

CREATE VIEW coefficients AS
SELECT series_id, coefficients.* EXCLUDE (result_id)
FROM _store.current JOIN _store.coefficients USING (result_id)
ORDER BY series_id, coefficients.rowid;

CREATE VIEW effects AS
SELECT series_id, effects.* EXCLUDE (result_id)
FROM _store.current JOIN _store.effects USING (result_id)
ORDER BY series_id, effects.rowid;

CREATE VIEW components AS
SELECT series_id, components.* EXCLUDE (result_id)
FROM _store.current JOIN _store.components USING (result_id)
ORDER BY series_id, model, date;

CREATE VIEW correlograms AS
SELECT series_id, correlograms.* EXCLUDE (result_id)
FROM _store.current JOIN _store.correlograms USING (result_id)
ORDER BY series_id, model, lag;

CREATE VIEW backtests AS
SELECT series_id, backtests.* EXCLUDE (result_id)
FROM _store.current JOIN _store.backtests USING (result_id)
ORDER BY series_id, model, origin_date, horizon;

CREATE VIEW accuracy AS
SELECT series_id, accuracy.* EXCLUDE (result_id)
FROM _store.current JOIN _store.accuracy USING (result_id)
ORDER BY series_id, model, horizon NULLS FIRST;

CREATE VIEW runs AS
SELECT
    run_id, started_at, finished_at, status, series_fitted, series_reused, series_failed,
    series_stale, message, as_of, options, versions, config
FROM _store.runs JOIN _store.configs USING (config_digest)
ORDER BY run_id;

CREATE VIEW forecast_history AS
SELECT run_id, series_id, published.* EXCLUDE (result_id)
FROM _store.publications JOIN _store.published USING (result_id)
ORDER BY series_id, run_id, target_date;

CREATE VIEW track_record AS
WITH actuals AS (
    SELECT
        edition_id,
        date AS target_date,
        arg_min(value, valid_from) AS first_actual,
        max(CASE WHEN valid_to IS NULL THEN value END) AS actual
    FROM _store.spans GROUP BY edition_id, date
)
SELECT run_id, series_id, published.* EXCLUDE (result_id), first_actual, actual
FROM _store.publications
JOIN _store.published USING (result_id)
JOIN _store.measures USING (series_id, measure)
JOIN _store.editions USING (feed)
JOIN actuals USING (edition_id, target_date)
QUALIFY last_used = max(last_used) OVER (PARTITION BY series_id, run_id, target_date)
ORDER BY series_id, run_id, target_date;

CREATE VIEW forecast_changes AS
SELECT
    run_id, series_id, target_date, previous_forecast, forecast,
    from_revisions + from_new_data + from_model AS change,
    from_revisions, from_new_data, from_model
FROM _store.forecast_changes
ORDER BY series_id, run_id, target_date;

CREATE VIEW as_of_forecasts AS
SELECT run_id, as_of, series_id, published.* EXCLUDE (result_id)
FROM _store.as_of_results JOIN _store.published USING (result_id)
ORDER BY as_of, series_id, target_date;
