import numpy as np
import pytest

from tests.probes.formats import decoder, received, task


@pytest.mark.parametrize("name", ["rtl", "float"])
def test_the_kernel_stops_where_the_model_does(name):
    _, soft = received(name, 75)
    got, expected = decoder(name).decode(soft), task(name).decoder.model(soft)
    assert len(set(expected.iterations)) > 3
    assert np.array_equal(got.iterations, expected.iterations)
    assert np.array_equal(got.posterior, expected.posterior)


def test_one_wrong_sign_costs_a_clean_pass_after_the_one_that_corrects_it():
    llr = np.full((2, 576), 4.0)
    llr[1, 100] = -1
    assert decoder("float").decode(llr).iterations.tolist() == [1, 2]


def test_flooding_is_refused():
    with pytest.raises(ValueError, match="early_stop = pass-parity: it needs the layered"):
        decoder("float", schedule="flooding")
