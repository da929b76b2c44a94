"""Posts to a webhook, through one of Prefect's notification blocks."""

import httpx
from prefect.blocks.notifications import CustomWebhookNotificationBlock
from pydantic import SecretStr

from nightcast.errors import NightcastError

# Slack, Mattermost, Teams and Google Chat all show `text`.
_PAYLOAD = {"text": "{{subject}}\n{{body}}", "subject": "{{subject}}", "body": "{{body}}"}
_MOST_LINES = 30


def notify(webhook: SecretStr, subject: str, lines: list[str]) -> None:
    """Post a message. The address is a secret, so the block is not saved and no error names it."""
    if len(lines) > _MOST_LINES:
        lines = [*lines[:_MOST_LINES], f"And {len(lines) - _MOST_LINES} more: see series_status."]
    try:
        block = CustomWebhookNotificationBlock(
            name="nightcast",
            url=webhook.get_secret_value(),
            json_data=_PAYLOAD,
            headers=None,
            cookies=None,
        )
        block.notify("\n".join(lines), subject)
    except httpx.HTTPStatusError as error:
        cause = f"HTTP {error.response.status_code}"
    except Exception as error:  # whatever broke, its text may hold the address
        cause = type(error).__name__
    else:
        return
    raise NightcastError(f"The webhook was not notified ({cause}). Check its address.")
