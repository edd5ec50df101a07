"""What KALMUS runs to compare images and barcodes."""


def ssim(a, b):
    from skimage.metrics import structural_similarity

    return lambda: [(1 + structural_similarity(a, b, win_size=7, channel_axis=2, data_range=255)) / 2]


def align(a, b, mode, piece):
    from Bio.Align import PairwiseAligner

    aligner = PairwiseAligner(mode=mode, match_score=2, mismatch_score=-1, open_gap_score=-0.5, extend_gap_score=-0.1)
    return lambda: [sum(aligner.score(a[at : at + piece], b[at : at + piece]) for at in range(0, len(a), piece))]
