"""Named priors: a name gives exactly that prior, and stands wherever the prior does."""

import pytest

import mtool_core as mt
from mtool_core.analysis.fields import from_fields
from mtool_core.priors.named import NAMED, named_key

from support.stocks import YELLOWEYE


@pytest.mark.parametrize("key", NAMED)
def test_each_name_is_its_own_unmodified_prior(key):
    analysis = from_fields(YELLOWEYE | NAMED[key].fields)
    assert (analysis.prior, named_key(analysis.prior)) == (NAMED[key].choices, key)
    assert not mt.analyse(analysis)[0].prior.modified
    assert mt.analyse(analysis, extra_sd=0.1)[0].prior.name.endswith(", modified")
