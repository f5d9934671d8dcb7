from datetime import time

import pytest
from django.core.exceptions import ImproperlyConfigured

from planner import environment


def test_each_installation_generates_one_private_secret(tmp_path, monkeypatch):
    monkeypatch.delenv("PLANLOOM_SECRET_KEY", raising=False)
    (other := tmp_path / "other").mkdir()
    key = environment.secret_key(tmp_path)
    assert environment.secret_key(tmp_path) == key != environment.secret_key(other)
    assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0


def test_a_time_of_day_may_have_a_one_digit_hour(monkeypatch):
    monkeypatch.setenv("SETTING", "2:30")
    assert environment.time_of_day("SETTING") == time(2, 30)


@pytest.mark.parametrize(
    "read", [environment.flag, environment.time_of_day, lambda name: environment.count(name, 1)]
)
def test_a_bad_value_names_its_variable(monkeypatch, read):
    monkeypatch.setenv("SETTING", "perhaps")
    with pytest.raises(ImproperlyConfigured, match="SETTING is 'perhaps'"):
        read("SETTING")
