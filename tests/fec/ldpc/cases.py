"""Random LDPC codes, decoders and inputs. Each function takes a `random.Random`."""

import numpy as np

from channels import ChannelSettings
from fec import _families
from fec._ldpc.code import LdpcCode
from fec._ldpc.graph import Graph
from feclab._task import Task

SMALL = {"standard": "wimax-ldpc", "n": 576, "rate": "1/2"}
LARGE = {"standard": "wimax-ldpc", "n": 2304, "rate": "1/2"}
SEVEN_FIVE = {"llr_bits": 7, "message_bits": 5, "llr_step": 0.625}
MIN_SUMS = ("min-sum", "normalized-min-sum", "offset-min-sum")
STANDARD_Z = (*range(24, 97, 4), 27, 54, 81)


def lowered(code=SMALL, quantization=SEVEN_FIVE, **keys):
    return _families.lower(_families.build_code(code), keys, quantization)


def task_of(decoder, modulation="bpsk"):
    return Task(decoder.code, ChannelSettings(modulation=modulation), decoder, seed=1)


def random_code(random, sizes=(*STANDARD_Z, 1, 2, 3, 7, 11, 127, 128)):
    """A small quasi-cyclic matrix. Columns of degree 0 and 1 occur."""
    z, layers = random.choice(sizes), random.randint(1, 4)
    columns = layers + random.randint(1, 4)
    base = [[-1] * columns for _ in range(layers)]
    for row in base:
        for column in random.sample(range(columns), random.randint(2, columns)):
            row[column] = random.choice([0, z - 1, random.randrange(z), random.randrange(z)])
    k = (columns - layers) * z
    return LdpcCode(f"z = {z}, {base}", {}, (), columns * z, k, Graph.from_base(base, z))


def random_settings(random, floats=0.2):
    """The sections `decoder` and `quantization`, from all that may be combined."""
    is_float = random.random() < floats
    algorithm = random.choice([*MIN_SUMS, "sum-product" if is_float else "normalized-min-sum"])
    layered = random.random() < 0.65
    decoder = {
        "algorithm": algorithm,
        "schedule": "layered" if layered else "flooding",
        "iterations": random.choice([1, 2, 5, 8, 8]),
        "early_stop": random.choice(["syndrome", "none", "pass-parity" if layered else "syndrome"]),
    }
    word = "float" if is_float else _random_words(random, layered)
    if not is_float and random.random() < 0.2:
        largest = 2 ** (word["message_bits"] - (word["clamp"] == "before-scale")) - 1
        word["table"] = [random.randint(0, largest) for _ in range(random.choice([2, 9, 40, 200]))]
    elif algorithm == "normalized-min-sum":
        decoder["scale"] = random.choice([0.5, 0.7, 0.75, 0.875, 1, random.randint(1, 999) / 1000])
        if not is_float:
            word["scale_rounding"] = random.choice(["floor", "nearest"])
    elif algorithm == "offset-min-sum":
        decoder["offset"] = random.choice([0.15, 0.5, 1, 3])
    return decoder, word


def _random_words(random, layered):
    # Lanes change their type at 8, 11 and 16 bits.
    app_bits = random.choice([random.randint(2, 16), random.choice([6, 7, 8, 10, 11, 15, 16])])
    llr_bits = max(app_bits - random.choice([0, 0, 1, 2, 5]), 2)
    word = {
        "llr_bits": llr_bits,
        "app_bits": app_bits,
        "message_bits": min(max(app_bits - random.choice([-1, 0, 1, 2, 2, 3, 6]), 2), 16),
        random.choice(["llr_step", "sample_step"]): round(random.uniform(8, 40) / 2**llr_bits, 6),
        "clamp": random.choice(["before-scale", "after-scale"]),
        "store": random.choice(["computed", "applied"]) if layered else "computed",
    }
    if random.random() < 0.35:
        word["q_bits"] = max(app_bits + random.choice([-3, -1, 0, 0, 1]), 2)
    return word


def random_soft(random, n, frames):
    """Noisy zero words from clean to hopeless, with zeros, ties and extremes among them."""
    rng = np.random.default_rng(random.getrandbits(32))
    sigma, gain = rng.uniform(0.2, 1.1, (frames, 1)), rng.choice([1, 4, 4, 30], (frames, 1))
    soft = gain * (1 + sigma * rng.normal(size=(frames, n)))
    special = rng.choice([0.0, -0.0, 1e-40, -1e-40, 0.5, -1.5, 1e30, -np.inf, np.inf], soft.shape)
    share = rng.choice([0, 0, 0.02, 0.3], (frames, 1))
    return np.where(rng.random(soft.shape) < share, special, soft).astype(np.float32)
