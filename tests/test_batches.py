"""Work is drawn only a little ahead of its results."""

from nightcast.batches import read_ahead


def test_it_keeps_order_and_a_bounded_lead():
    drawn = []
    items = (drawn.append(number) or number for number in range(100))
    leads = {number: len(drawn) - number for number in read_ahead(items, 3)}
    assert list(leads) == list(range(100))
    assert max(leads.values()) == 4
