-- The public views. They must work in DuckDB 1.1, and tables.toml declares every column.

CREATE VIEW series AS
SELECT
    series_id, coalesce(current.title, stored.title, series_id) AS title,
    coalesce(current.units, stored.units) AS units, frequency, source, is_adjusted, notes,
    coalesce(aggregate, 'mean') AS aggregate, headline
FROM _store.current LEFT JOIN _store.latest_histories AS stored USING (feed)
ORDER BY series_id;

CREATE VIEW series_status AS
SELECT
    series_id, status, message,
    nullif(concat_ws(chr(10), caveats, results.warnings), '') AS warnings,
    forecast_run_id
FROM _store.current
LEFT JOIN _store.results USING (result_id)
LEFT JOIN (
    SELECT series_id, max(run_id) AS forecast_run_id FROM _store.publications GROUP BY series_id
) USING (series_id)
ORDER BY series_id;

CREATE VIEW observations AS
WITH known AS (
    SELECT series_id, frequency, date, value, list_contains(filled, date) AS is_filled
    FROM _store.current JOIN _store.latest_histories USING (feed) JOIN _store.spans USING (history_id)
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
SELECT series_id, date, value, coalesce(is_filled, false) AS is_filled
FROM calendar LEFT JOIN known USING (series_id, date)
WHERE calendar.frequency <> 'business_daily' OR isodow(date) <= 5
ORDER BY series_id, date;

CREATE VIEW observation_history AS
SELECT series_id, date, value, valid_from, valid_to
FROM _store.latest JOIN _store.latest_histories USING (feed) JOIN _store.spans USING (history_id)
ORDER BY series_id, date, valid_from;

CREATE VIEW forecasts AS
SELECT series_id, published.* EXCLUDE (result_id)
FROM _store.current JOIN _store.published USING (result_id)
ORDER BY series_id, target_date;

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

-- After `end` is moved back, a series forecasts periods that it has already shown. Only its own
-- feed can score those, so that values which were merely cut off do not count as having arrived.
CREATE VIEW track_record AS
WITH values_on_first_base AS (
    SELECT spans.*, coalesce(base, 1) AS base
    FROM _store.spans ASOF LEFT JOIN _store.bases
        ON spans.history_id = bases.history_id AND valid_from >= since
),
actuals AS (
    SELECT
        history_id,
        date AS target_date,
        arg_min(value, valid_from) AS first_value,
        arg_min(base, valid_from) AS first_base,
        max(CASE WHEN valid_to IS NULL THEN value END) AS latest_value,
        max(CASE WHEN valid_to IS NULL THEN base END) AS latest_base
    FROM values_on_first_base GROUP BY history_id, date
),
made AS (
    SELECT *, max(origin_date) OVER (PARTITION BY series_id, quantity ORDER BY run_id) AS shown_until
    FROM _store.publications JOIN _store.published USING (result_id)
),
scored AS (
    SELECT made.*, actuals.* EXCLUDE (target_date)
    FROM made
    JOIN _store.quantities USING (series_id, quantity)
    JOIN _store.histories ON histories.feed = quantities.feed AND histories.frequency = made.frequency
    JOIN actuals USING (history_id, target_date)
    WHERE quantities.feed = made.feed OR target_date > shown_until
    QUALIFY row_number() OVER (
        PARTITION BY series_id, run_id, target_date ORDER BY last_used DESC, history_id DESC
    ) = 1
)
SELECT
    run_id, series_id, model, origin_date, target_date, horizon, forecast, mean,
    lower_80, upper_80, lower_95, upper_95, specification, is_fallback, note,
    first_value / (first_base / coalesce(base, 1)) AS first_actual,
    latest_value / (latest_base / coalesce(base, 1)) AS actual
FROM scored ASOF LEFT JOIN _store.bases ON scored.history_id = bases.history_id AND vintage >= since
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

CREATE VIEW alerts AS
SELECT
    alerts.run_id, series_id, alert.date AS date, alert.kind AS kind, alert.message AS message,
    coalesce(list_contains(current.alerts, alert), false)
        AND alerts.run_id = max(alerts.run_id) OVER (PARTITION BY series_id, alert) AS is_open
FROM _store.alerts LEFT JOIN _store.current USING (series_id)
ORDER BY alerts.run_id, series_id, date, kind;

CREATE VIEW releases AS FROM _store.releases ORDER BY run_id, series_id, date;

CREATE VIEW revisions AS FROM _store.revisions ORDER BY run_id, series_id, date;

-- A series with no related ones is the only source of its own news.
CREATE VIEW forecast_news AS
SELECT run_id, series_id, target_date, coalesce(nullif(from_series_id, ''), series_id) AS from_series_id, impact
FROM _store.forecast_news
UNION ALL
SELECT run_id, series_id, target_date, series_id, from_revisions + from_new_data
FROM _store.forecast_changes ANTI JOIN _store.forecast_news USING (run_id, series_id)
WHERE from_revisions + from_new_data <> 0
ORDER BY series_id, run_id, target_date, from_series_id;

CREATE VIEW forecast_quantiles AS
SELECT
    series_id, measure, frequency, target_date, percentile,
    least(highest, lowest + (highest - lowest) * (
        shares[below]::DOUBLE + weight * (shares[below + 1]::DOUBLE - shares[below]::DOUBLE)
    )) AS value
FROM _store.shown
JOIN _store.forecast_measures USING (result_id)
JOIN _store.percentiles ON kept = len(shares)
ORDER BY series_id, measure, frequency, target_date, percentile;
