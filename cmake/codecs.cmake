# The image codecs and the ICC engine.
