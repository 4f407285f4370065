"""Released pickles of `Table` name this module. The code is in `reference/recurrence.py`."""

from pairalign.engine.reference.recurrence import Recurrence as Recurrence
