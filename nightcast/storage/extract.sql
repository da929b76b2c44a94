-- Copies what readers need from the warehouse into the snapshot's private schema.

CREATE TABLE snapshot._store.latest AS
SELECT * FROM states
QUALIFY run_id = max(run_id) OVER (PARTITION BY series_id);

CREATE TABLE snapshot._store.current AS
SELECT * FROM snapshot._store.latest WHERE status <> 'removed';

-- A forecast is published again only when it differs from the one before.
CREATE TABLE snapshot._store.publications AS
SELECT states.run_id, series_id, measure, result_id
FROM states JOIN results USING (result_id)
QUALIFY forecast_digest IS DISTINCT FROM
    lag(forecast_digest) OVER (PARTITION BY series_id ORDER BY states.run_id);

-- Where the actuals of each thing that a series has ever measured are found. There are
-- several feeds once `start` or `end` has changed.
CREATE TABLE snapshot._store.measures AS
SELECT series_id, measure, feed, max(run_id) AS last_used
FROM states WHERE measure IS NOT NULL
GROUP BY ALL;

CREATE TABLE snapshot._store.editions AS
SELECT edition_id, feed, title, units, notes, frequency, is_adjusted
FROM editions
WHERE feed IN (SELECT feed FROM snapshot._store.measures)
    AND run_id IN (SELECT run_id FROM runs WHERE as_of IS NULL)
QUALIFY edition_id = max(edition_id) OVER (PARTITION BY feed);

CREATE TABLE snapshot._store.spans AS
SELECT * FROM spans WHERE edition_id IN (SELECT edition_id FROM snapshot._store.editions);

CREATE TABLE snapshot._store.as_of_results AS
SELECT run_id, as_of, series_id, result_id
FROM as_of_results JOIN runs USING (run_id)
QUALIFY run_id = max(run_id) OVER (PARTITION BY as_of, series_id);

CREATE TABLE snapshot._store.results AS
SELECT result_id, published_model, warnings FROM results
WHERE result_id IN (
    SELECT result_id FROM states UNION SELECT result_id FROM snapshot._store.as_of_results
);

-- All that is kept of a result that has been superseded.
CREATE TABLE snapshot._store.published AS
SELECT model_forecasts.* EXCLUDE (std_error)
FROM model_forecasts JOIN snapshot._store.results USING (result_id)
WHERE model = published_model;

CREATE TABLE snapshot._store.forecast_changes AS SELECT * FROM forecast_changes;
