import re

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

import tutor
from tutor.web.openapi import document

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
OPERATIONS = [(path, method) for path, item in document()["paths"].items() for method in item]
SOUND = {"kind": "inverse", "expr": "z/(z-2)", "answer": "1/z"}, {"part": "transfer", "answer": "1/z"}


def test_the_document_lists_every_route(app):
    routes = {re.sub(r"<.*?>", "*", rule.rule) for rule in app.url_map.iter_rules() if rule.rule.startswith("/api/v1/")}
    assert routes == {"/api/v1" + re.sub(r"\{.*?\}", "*", path) for path in [*document()["paths"], "/openapi.json"]}


def test_the_document_has_every_field_of_a_solution_and_a_verdict():
    def fields(path):
        return document()["paths"][path]["post"]["responses"]["200"]["content"]["application/json"]["schema"][
            "required"
        ]

    solution = tutor.solve("ztransform", "k").to_dict()
    assert set(fields("/solve")) == set(solution)
    assert set(document()["components"]["schemas"]["Step"]["required"]) == set(solution["steps"][0])
    assert set(fields("/check")) == set(tutor.check("ztransform", "k", "1").to_dict())


@pytest.mark.slow
def test_the_routes_keep_to_the_document(app, school):
    schema, bearer = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", app), school.bearer("student")
    real = {"course": school.course.token, "assignment": school.assignment.token, "variant": school.work().token}
    for path, method in OPERATIONS:
        operation, ids = schema[path][method], {name: value for name, value in real.items() if f"{{{name}}}" in path}
        body = {"body": SOUND["variant" in path], "media_type": "application/json"} if method == "post" else {}
        assert operation.Case(path_parameters=ids, **body).call_and_validate(headers=bearer, checks=CHECKS).json()

        @settings(max_examples=20, suppress_health_check=list(HealthCheck))
        @given(operation.as_strategy(), st.just(ids) | st.just({}))
        def try_generated(case, known):
            case.path_parameters = {**(case.path_parameters or {}), **known}
            case.call_and_validate(headers=bearer, checks=CHECKS)

        try_generated()
