import pytest
from released.pins import assert_kept, recorded
from released.searches import rows, searches

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SEARCHES = searches()


@pytest.mark.parametrize(("release", "name", "hits"), recorded("searches.json"))
def test_a_search_gives_the_released_hits(release, name, hits):
    assert hits
    assert_kept(hits, rows(*SEARCHES[name]), name)
