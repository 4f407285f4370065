FLANK = 40


class Correction:
    def __init__(self, aligner: object, molecule: str) -> None: ...
    def bias(self, alignment: object, query: bytes, target: bytes | memoryview) -> float:
        return 0.0
