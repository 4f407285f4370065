import pickle
import pickletools

import pytest
from released.interface import MODULES
from released.pins import assert_kept, recorded
from released.uses import use

from pairalign.pickles import stable_pickle

# Only the values are pinned, so a later version may add a warning.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(("release", "name", "values"), recorded("pickles.json"))
def test_a_released_pickle_opens_works_and_pickles_again(release, name, values):
    loaded = pickle.loads((release / "pickles" / f"{name}.pickle").read_bytes())
    copy = pickle.loads(pickle.dumps(loaded))
    assert_kept(values, use(loaded), name)
    assert_kept(values, use(copy), f"a copy of {name}")


@pytest.mark.parametrize(("release", "name", "values"), recorded("pickles.json"))
def test_a_new_pickle_names_no_internal_module(release, name, values):
    loaded = pickle.loads((release / "pickles" / f"{name}.pickle").read_bytes())
    use(loaded)  # which fills its caches
    if isinstance(loaded, Exception):  # Importing Dask takes over the pickling of all exceptions.
        stable_pickle(type(loaded))
    texts = (argument for _, argument, _ in pickletools.genops(pickle.dumps(loaded)))
    modules = {text for text in texts if isinstance(text, str) and text.startswith("pairalign.")}
    assert modules <= {"pairalign.pickles", *MODULES}
