"""Each test has an application and a database of its own. These spare it work that is the same for all."""

from functools import cache

from flask import Flask
from jinja2 import BytecodeCache
from sqlalchemy import create_engine
from werkzeug.routing import Rule

from tracker.store.db import sqlite


class _CompiledTemplates(BytecodeCache):
    def __init__(self):
        self._code = {}

    def load_bytecode(self, bucket):
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket):
        self._code[bucket.key, bucket.checksum] = bucket.code


def compile_templates_once(patch):
    patch.setattr(Flask, "jinja_options", {"bytecode_cache": _CompiledTemplates()})


def compile_statements_once(patch):
    """SQLAlchemy files a compiled statement under its dialect, so the engines share that too."""
    statements, dialects = {}, {}

    def sharing_engine(url, *, module, **options):
        engine = create_engine(
            url, module=module, execution_options={"compiled_cache": statements}, **options
        )
        engine.dialect = dialects.setdefault(module, engine.dialect)
        return engine

    patch.setattr(sqlite, "create_engine", sharing_engine)


def compile_routes_when_used(patch):
    """Werkzeug compiles two functions for each route to build its address, and a test calls few of them."""
    compile_builder = Rule._compile_builder

    def on_first_use(rule, append_unknown):
        builder = cache(lambda: compile_builder(rule, append_unknown))
        return lambda *given, **named: builder()(*given, **named)

    patch.setattr(Rule, "_compile_builder", on_first_use)
