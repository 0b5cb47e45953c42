from tutor.render.cache import ResultCache


def test_the_least_recently_used_result_makes_room():
    cache, calculated = ResultCache(most_bytes=2500), []

    def get(key, size=1000):
        return cache.get(key, lambda: calculated.append(key) or key * size)

    assert [get(key)[0] for key in "abacab"] == list("abacab")
    assert calculated == list("abcb")
    assert get("d", size=9000) == "d" * 9000
    get("d")
    assert calculated[-2:] == ["d", "d"]
