import bz2

import pytest

from experiments.data import Collection, Source, prepare
from experiments.support import ExperimentError, replacing

from .samples import libsvm_text

TEXT = libsvm_text(20, 5)
PACKED = bz2.compress(TEXT)


@pytest.fixture
def collection(site, tmp_path):
    (tmp_path / "local").mkdir()
    return Collection(tmp_path / "local", tmp_path / "downloads", site.url + "/")


@pytest.mark.parametrize(("name", "content"), [("tiny", TEXT), ("tiny.bz2", PACKED)])
@pytest.mark.parametrize("has_length", [True, False])
def test_a_file_is_downloaded_once(site, collection, name, content, has_length):
    site.files[name] = content
    site.lengths[name] = len(content) if has_length else None
    for _ in range(2):
        assert collection.rows(Source(name, 20, 5)) == TEXT.splitlines()
    assert site.requests == [name]
    assert [path.name for path in collection.downloads.iterdir()] == [name]


@pytest.mark.parametrize(
    ("content", "length", "message"),
    [
        (None, None, "404"),
        (TEXT[:-2], len(TEXT), "cut short"),
        (TEXT[:-2], None, "cut short"),
        (PACKED[:-9], None, "bzip2 data is damaged"),
        (PACKED[:50] + b"\0\0" + PACKED[52:], len(PACKED), "bzip2 data is damaged"),
        (libsvm_text(19, 5), None, "19 rows and 5 features, but should have 20 and 5"),
        (libsvm_text(20, 6), None, "20 rows and 6 features"),
        (b"<p>Moved to: elsewhere</p>\n", None, "not a LIBSVM file"),
    ],
    ids=["absent", "cut", "cut unseen", "cut bzip2", "flipped", "rows", "columns", "web page"],
)
def test_a_bad_download_leaves_nothing_and_can_be_retried(
    site, collection, content, length, message
):
    source = Source("tiny", 20, 5)
    if content is not None:
        site.files["tiny"], site.lengths["tiny"] = content, length
    with pytest.raises(ExperimentError, match=f"{site.url}/tiny: .*{message}"):
        collection.rows(source)
    assert not list(collection.downloads.glob("*"))

    site.files["tiny"], site.lengths["tiny"] = TEXT, len(TEXT)
    assert len(collection.rows(source)) == 20


def test_a_local_copy_may_be_unpacked_and_is_checked_too(site, collection):
    (collection.local / "tiny").write_bytes(TEXT)
    assert collection.rows(Source("tiny.bz2", 20, 5)) == TEXT.splitlines()
    with pytest.raises(ExperimentError, match="local/tiny: it has 20 rows"):
        collection.rows(Source("tiny", 21, 5))
    assert site.requests == []


def test_the_papers_rows_are_cut_and_joined(site, collection, tmp_path):
    site.files["australian_scale"] = libsvm_text(690, 14)
    site.files["splice"] = libsvm_text(1000, 60).rstrip()
    site.files["splice.t"] = libsvm_text(2175, 60, seed=1)

    australian = prepare("australian", collection, tmp_path).path.read_bytes()
    assert australian.splitlines() == site.files["australian_scale"].splitlines()[:621]
    splice = prepare("splice", collection, tmp_path).path.read_bytes()
    assert splice == site.files["splice"] + b"\n" + site.files["splice.t"]


def test_a_file_of_the_users_does_not_pass_for_the_papers(collection, tmp_path):
    (tmp_path / "heart").write_bytes(TEXT)
    assert prepare(str(tmp_path / "heart"), collection, tmp_path / "data").name == "own-heart"


def test_an_interrupted_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "file"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as partial:
        partial.write_text("ne")
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"
