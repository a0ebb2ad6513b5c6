import rwne


def test_only_a_path_is_read_as_a_list(tmp_path):
    model = rwne.train([("ana", "ben"), ("ben", "cem")], settings={"model.dim": 8})
    (listed := tmp_path / "listed.txt").write_text("ben\n")
    assert [name for name, _ in model.similar("ana", exclude=listed)] == ["cem"]
    assert {name for name, _ in model.similar("ana", exclude=str(listed))} == {"ben", "cem"}
