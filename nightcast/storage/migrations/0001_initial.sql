-- A released migration is frozen: change the schema in a new numbered file.
--
-- A run only appends, and its rows count once it has published. Undoing a run is therefore
-- deleting its rows. The bulky tables have no keys, because DuckDB holds indexes in memory.

CREATE TABLE schema_migrations (version INTEGER PRIMARY KEY);

CREATE TABLE configs (
    config_digest VARCHAR PRIMARY KEY,
    config VARCHAR NOT NULL
);

CREATE TABLE runs (
    run_id INTEGER PRIMARY KEY,
    started_at TIMESTAMP NOT NULL,
    finished_at TIMESTAMP,
    status VARCHAR NOT NULL,
    message VARCHAR,
    series_fitted INTEGER NOT NULL DEFAULT 0,
    series_reused INTEGER NOT NULL DEFAULT 0,
    series_failed INTEGER NOT NULL DEFAULT 0,
    series_stale INTEGER NOT NULL DEFAULT 0,
    as_of DATE,
    options VARCHAR NOT NULL,
    versions VARCHAR NOT NULL,
    config_digest VARCHAR NOT NULL,
    snapshot_digest VARCHAR
);

-- A feed is one series of one source, whatever the config calls it. An edition is a feed's whole
-- history as one run left it. A feed that is converted or cut has no origin or name of its own.
CREATE TABLE editions (
    edition_id BIGINT NOT NULL,
    run_id INTEGER NOT NULL,
    feed VARCHAR NOT NULL,
    origin VARCHAR,
    name VARCHAR,
    digest VARCHAR NOT NULL,
    title VARCHAR NOT NULL,
    units VARCHAR,
    notes VARCHAR,
    frequency VARCHAR NOT NULL,
    weekday INTEGER NOT NULL,
    is_adjusted BOOLEAN
);

CREATE TABLE spans (
    edition_id BIGINT NOT NULL,
    date DATE NOT NULL,
    value DOUBLE NOT NULL,
    valid_from TIMESTAMP NOT NULL,
    valid_to TIMESTAMP
);

-- What a series id points to. A run adds a row only where that changed.
CREATE TABLE states (
    run_id INTEGER NOT NULL,
    series_id VARCHAR NOT NULL,
    entry VARCHAR NOT NULL,
    source VARCHAR NOT NULL,
    status VARCHAR NOT NULL,
    message VARCHAR,
    source_feed VARCHAR,
    feed VARCHAR,
    measure VARCHAR,
    basis VARCHAR,
    result_id BIGINT
);

CREATE TABLE as_of_results (
    run_id INTEGER NOT NULL,
    series_id VARCHAR NOT NULL,
    result_id BIGINT NOT NULL
);

CREATE TABLE forecast_changes (
    run_id INTEGER NOT NULL,
    series_id VARCHAR NOT NULL,
    target_date DATE NOT NULL,
    previous_forecast DOUBLE NOT NULL,
    forecast DOUBLE NOT NULL,
    from_revisions DOUBLE NOT NULL,
    from_new_data DOUBLE NOT NULL,
    from_model DOUBLE NOT NULL
);

-- A result never changes, and outlives a run that is undone. The tables below hold its rows.
CREATE TABLE results (
    result_id BIGINT NOT NULL,
    run_id INTEGER NOT NULL,
    key VARCHAR NOT NULL,
    engine_version INTEGER NOT NULL,
    settings VARCHAR NOT NULL,
    data_digest VARCHAR NOT NULL,
    frequency VARCHAR NOT NULL,
    first_period BIGINT NOT NULL,
    last_period BIGINT NOT NULL,
    published_model VARCHAR NOT NULL,
    forecast_digest VARCHAR NOT NULL,
    warnings VARCHAR
);

CREATE TABLE models (
    result_id BIGINT NOT NULL,
    model VARCHAR, sample VARCHAR, kind VARCHAR, specification VARCHAR, transform VARCHAR,
    status VARCHAR, is_published BOOLEAN, is_benchmark BOOLEAN, is_fallback BOOLEAN, note VARCHAR,
    n INTEGER, loglik DOUBLE, aic DOUBLE, bic DOUBLE
);

CREATE TABLE model_forecasts (
    result_id BIGINT NOT NULL,
    model VARCHAR, origin_date DATE, target_date DATE, horizon INTEGER,
    forecast DOUBLE, mean DOUBLE, std_error DOUBLE,
    lower_80 DOUBLE, upper_80 DOUBLE, lower_95 DOUBLE, upper_95 DOUBLE,
    specification VARCHAR, is_fallback BOOLEAN, note VARCHAR
);

CREATE TABLE forecast_intervals (
    result_id BIGINT NOT NULL,
    model VARCHAR, target_date DATE, level DOUBLE, lower DOUBLE, upper DOUBLE
);

CREATE TABLE backtests (
    result_id BIGINT NOT NULL,
    model VARCHAR, origin_date DATE, target_date DATE, horizon INTEGER,
    forecast DOUBLE, mean DOUBLE, std_error DOUBLE,
    lower_80 DOUBLE, upper_80 DOUBLE, lower_95 DOUBLE, upper_95 DOUBLE,
    specification VARCHAR, is_fallback BOOLEAN, note VARCHAR, actual DOUBLE, data_basis VARCHAR
);

CREATE TABLE accuracy (
    result_id BIGINT NOT NULL,
    model VARCHAR, horizon INTEGER, n INTEGER, mspe DOUBLE, rmse DOUBLE, mae DOUBLE, mase DOUBLE,
    coverage_80 DOUBLE, coverage_95 DOUBLE, interval_score_95 DOUBLE,
    skill DOUBLE, dm_statistic DOUBLE, dm_p DOUBLE, bias DOUBLE, bias_p DOUBLE,
    coverage_80_p DOUBLE, coverage_95_p DOUBLE, data_basis VARCHAR, note VARCHAR
);

CREATE TABLE candidates (
    result_id BIGINT NOT NULL,
    model VARCHAR, sample VARCHAR, stage VARCHAR, specification VARCHAR,
    trend INTEGER, seasonal VARCHAR, p INTEGER, q INTEGER,
    loglik DOUBLE, aic DOUBLE, aicc DOUBLE, bic DOUBLE, box_q DOUBLE, box_p DOUBLE,
    status VARCHAR, note VARCHAR, is_selected BOOLEAN
);

CREATE TABLE coefficients (
    result_id BIGINT NOT NULL,
    model VARCHAR, sample VARCHAR, term VARCHAR,
    estimate DOUBLE, std_error DOUBLE, t_value DOUBLE, p_value DOUBLE
);

CREATE TABLE components (
    result_id BIGINT NOT NULL,
    model VARCHAR, date DATE, trend DOUBLE, seasonal DOUBLE, calendar DOUBLE, outliers DOUBLE,
    events DOUBLE, cycle DOUBLE, residual DOUBLE
);

CREATE TABLE correlograms (
    result_id BIGINT NOT NULL,
    model VARCHAR, lag INTEGER, acf DOUBLE, pacf DOUBLE, band DOUBLE,
    cycle_acf DOUBLE, cycle_pacf DOUBLE, implied_acf DOUBLE, implied_pacf DOUBLE
);

CREATE TABLE effects (
    result_id BIGINT NOT NULL,
    model VARCHAR, sample VARCHAR, kind VARCHAR, term VARCHAR, date DATE,
    estimate DOUBLE, std_error DOUBLE, t_value DOUBLE
);

CREATE TABLE members (
    result_id BIGINT NOT NULL,
    model VARCHAR, sample VARCHAR, member VARCHAR, weight DOUBLE, specification VARCHAR,
    status VARCHAR, note VARCHAR
);
