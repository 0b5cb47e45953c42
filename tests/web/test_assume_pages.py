from html import unescape

from tutor.web.openapi import document

PROBLEM = {"kind": "stability", "expr": "z - p", "assume": ["p > 0", "p < 1"]}


def test_the_routes_take_assumptions_and_say_so(client):
    assert client.post("/api/v1/solve", json=PROBLEM).json["answers"]["verdict"] == "stable"
    assert client.post("/api/v1/check", json=PROBLEM | {"answer": "stable"}).json["status"] == "correct"
    assert client.post("/api/v1/solve", json=PROBLEM | {"assume": ["p > 1", "p < 0"]}).status_code == 422
    for path in ("/solve", "/check"):
        schema = document()["paths"][path]["post"]["requestBody"]["content"]["application/json"]["schema"]
        assert schema["properties"]["assume"]["type"] == "array"


def test_the_solver_page_has_one_field_for_all_of_them(client):
    page = unescape(client.get("/solve", query_string=PROBLEM).text)
    assert 'name="assume" value="p > 0, p < 1"' in page
    assert "so the system is stable" in page
