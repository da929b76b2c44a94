"""Puts the descriptions in glossary.toml on the snapshot's views and columns."""

import tomllib

from nightcast.storage.connection import Connection, literal, packaged_text


def comment_statements(connection: Connection) -> str:
    """SQL that comments every view of the current database. A missing entry is a KeyError."""
    glossary = tomllib.loads(packaged_text("glossary.toml"))
    views = connection.execute(
        "SELECT view_name FROM duckdb_views() WHERE database_name = current_database() "
        "AND NOT internal"
    ).fetchall()
    statements = []
    for (view,) in views:
        entry = glossary["views"][view]
        meanings = glossary["columns"] | entry.get("columns", {})
        statements.append(f"COMMENT ON VIEW {view} IS {literal(entry['about'])};")
        statements += [
            f'COMMENT ON COLUMN {view}."{column}" IS {literal(meanings[column])};'
            for column in connection.view(view).columns
        ]
    return "\n".join(statements)
