import numpy as np
import pytest

from syncsep_boards.gateware.captions import CaptionText
from tests.support.blocks import drive


@pytest.mark.parametrize(
    ("pairs", "text"),
    [
        ("9420 9420 9470 9470 c8e9 8080 a180 942f 942f 942c 942c", "Hi!\r\n"),
        ("c180 94ad 94ad 80c2 1370 1370 4380", "A\r\nB\r\nC"),
        ("fe2a 91ae 91ae 9137 9137 9137 9137 91ba", "na ~~e"),
        ("c180 1c20 1c20 c2c2 1c2f 9137 4380", "A~C"),  # the Bs are for CC2
        ("41c2 142f 94af 0000 4380", "#BC"),  # each of the first four has bad parity
    ],
)
def test_text_of_pairs(pairs, text):
    codes = np.repeat(np.frombuffer(bytes.fromhex(pairs), np.uint8).reshape(-1, 2), [1, 11], axis=1)
    clock = np.arange(codes.size)
    ready = clock % 4 == 0
    valid, payload = drive(
        CaptionText(),
        "text__valid text__payload",
        valid=clock % 12 < 2,
        last=clock % 12 == 1,
        byte=codes.ravel(),
        good=np.bitwise_count(codes.ravel()) % 2,
        text__ready=ready,
    )
    assert bytes(payload[ready & (valid == 1)].tolist()).decode() == text
