-- A released migration is frozen: change the schema in a new numbered file. New result tables and
-- columns need none, as they follow tables.toml.

-- A history is a feed's observations and revisions as one run left them. `key` says what it was
-- made from. A feed that carries on another, as a renamed file does, keeps that one's first_source
-- and first_name. `filled` has the periods that rest on a filled gap.
ALTER TABLE editions RENAME TO histories;
ALTER TABLE histories RENAME edition_id TO history_id;
ALTER TABLE histories RENAME origin TO source;
ALTER TABLE histories RENAME digest TO key;
ALTER TABLE histories ADD first_source VARCHAR;
ALTER TABLE histories ADD first_name VARCHAR;
ALTER TABLE histories ADD filled DATE[];
ALTER TABLE histories ADD alerts STRUCT(date DATE, kind VARCHAR, message VARCHAR)[];
ALTER TABLE spans RENAME edition_id TO history_id;

-- `vintage` is the last moment at which the series' data had changed.
ALTER TABLE states RENAME measure TO quantity;
ALTER TABLE states ADD vintage TIMESTAMP;
ALTER TABLE states ADD warnings VARCHAR[];
ALTER TABLE states ADD alerts STRUCT(date DATE, kind VARCHAR, message VARCHAR)[];
ALTER TABLE states ADD title VARCHAR;
ALTER TABLE states ADD units VARCHAR;
ALTER TABLE states ADD aggregate VARCHAR;
ALTER TABLE states ADD headline VARCHAR;

-- Of a result that is no longer whole, only the published model's forecasts are left.
ALTER TABLE results ADD is_whole BOOLEAN DEFAULT true;
ALTER TABLE results ADD parents VARCHAR DEFAULT '{}';
ALTER TABLE results ADD moments VARCHAR DEFAULT '{}';

-- The size of the snapshot when it was last built afresh.
ALTER TABLE runs ADD built_bytes BIGINT;

-- What each run learned.
CREATE TABLE releases (
    run_id INTEGER NOT NULL, series_id VARCHAR NOT NULL, date DATE NOT NULL, value DOUBLE NOT NULL,
    forecast DOUBLE, lower_95 DOUBLE, upper_95 DOUBLE, percentile DOUBLE
);

CREATE TABLE revisions (
    run_id INTEGER NOT NULL, series_id VARCHAR NOT NULL, date DATE NOT NULL,
    previous_value DOUBLE, value DOUBLE
);

CREATE TABLE alerts (
    run_id INTEGER NOT NULL, series_id VARCHAR NOT NULL, date DATE NOT NULL,
    kind VARCHAR NOT NULL, message VARCHAR NOT NULL
);

-- A series' own news has an empty from_series_id.
CREATE TABLE forecast_news (
    run_id INTEGER NOT NULL, series_id VARCHAR NOT NULL, target_date DATE NOT NULL,
    from_series_id VARCHAR NOT NULL, impact DOUBLE NOT NULL
);
