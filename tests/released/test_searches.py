import pytest
from released.pins import assert_kept, recorded
from released.searches import rows, searches

from pairalign.homology import judging

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SEARCHES = searches()


@pytest.mark.parametrize(("release", "name", "hits"), recorded("searches.json"))
def test_a_search_gives_the_released_hits(release, name, hits, monkeypatch):
    # Nucleotide E-values no longer depend on the target's length. That correction is undone here.
    monkeypatch.setattr(judging, "counted_lengths", lambda _, lengths: lengths)
    assert hits
    assert_kept(hits, rows(*SEARCHES[name]), name)
