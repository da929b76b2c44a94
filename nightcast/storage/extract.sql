-- Says what readers need from the warehouse, in the snapshot's private schema. These tables are
-- small, and are made afresh. The bulky ones that they point into are in publishing.py.

CREATE OR REPLACE TABLE snapshot._store.latest AS
SELECT * FROM states
QUALIFY run_id = max(run_id) OVER (PARTITION BY series_id);

CREATE OR REPLACE TABLE snapshot._store.current AS
SELECT *, nullif(array_to_string(
    list_concat(warnings, list_transform(alerts, lambda alert: alert.message)), chr(10)
), '') AS caveats
FROM snapshot._store.latest WHERE status <> 'removed';

CREATE OR REPLACE TABLE snapshot._store.shown AS
SELECT series_id, result_id FROM snapshot._store.current WHERE result_id IS NOT NULL;

-- A forecast is published again only when it differs from the one before.
CREATE OR REPLACE TABLE snapshot._store.publications AS
SELECT
    states.run_id, series_id, quantity, feed, result_id, frequency,
    coalesce(vintage, started_at) AS vintage
FROM states JOIN results USING (result_id) JOIN runs ON runs.run_id = states.run_id
QUALIFY forecast_digest IS DISTINCT FROM
    lag(forecast_digest) OVER (PARTITION BY series_id ORDER BY states.run_id);

-- Where the actuals of each quantity that a series has ever stood for are found. There are several
-- feeds once `start`, `end` or a file's name has changed.
CREATE OR REPLACE TABLE snapshot._store.quantities AS
SELECT series_id, quantity, feed, max(run_id) AS last_used
FROM states WHERE quantity IS NOT NULL
GROUP BY ALL;

-- A feed has one for each calendar that it has had, since its forecasts were dated by them.
CREATE OR REPLACE TABLE snapshot._store.histories AS
SELECT history_id, feed, title, units, notes, frequency, is_adjusted, filled
FROM histories
WHERE feed IN (SELECT feed FROM snapshot._store.quantities)
    AND run_id IN (SELECT run_id FROM runs WHERE as_of IS NULL)
QUALIFY history_id = max(history_id) OVER (PARTITION BY feed, frequency, weekday);

CREATE OR REPLACE TABLE snapshot._store.latest_histories AS
SELECT * FROM snapshot._store.histories
QUALIFY history_id = max(history_id) OVER (PARTITION BY feed);

CREATE OR REPLACE TABLE snapshot._store.as_of_results AS
SELECT run_id, as_of, series_id, result_id
FROM as_of_results JOIN runs USING (run_id)
QUALIFY run_id = max(run_id) OVER (PARTITION BY as_of, series_id);

CREATE OR REPLACE TABLE snapshot._store.results AS
SELECT result_id, published_model, warnings FROM results
WHERE result_id IN (
    SELECT result_id FROM states UNION SELECT result_id FROM snapshot._store.as_of_results
);

-- An alert on the data stays in its state while it holds, and is raised by the run that opens it.
CREATE OR REPLACE TABLE snapshot._store.alerts AS
WITH each_state AS (
    SELECT run_id, series_id, alerts, lag(alerts) OVER series AS before
    FROM states WINDOW series AS (PARTITION BY series_id ORDER BY run_id)
)
SELECT run_id, series_id, alert
FROM each_state, unnest(alerts) AS listed(alert)
WHERE NOT coalesce(list_contains(before, alert), false)
UNION ALL
SELECT run_id, series_id, struct_pack(date, kind, message) FROM alerts;
