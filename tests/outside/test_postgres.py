"""The example shop on PostgreSQL."""

import os
import re
import subprocess
import sys

import psycopg
from conftest import RESPELL, ROOT, eventually, get
from playwright.sync_api import expect


def test_a_typo_finds_its_product_and_a_new_row_is_suggested(blank):
    command, variables = [sys.executable, ROOT / "examples/postgres/shop.py", "0"], {"RESPELL_BINARY": RESPELL}
    with subprocess.Popen(command, env=os.environ | variables, stdout=subprocess.PIPE, text=True) as shop:
        try:
            site = next(line for line in shop.stdout if line.startswith("The shop: ")).split()[-1]
            database = re.search("psql '(.*?)'", next(shop.stdout))[1]
            url, token = re.search(r"--server (\S+) --token (\S+)", next(shop.stdout)).groups()

            for _ in range(3):
                blank.context.clear_cookies()
                blank.goto(site)
                blank.get_by_role("combobox").fill("dehumidifer")
                blank.keyboard.press("Enter")
                expect(blank.locator("#results li")).to_have_text(["Dehumidifier"])
            [row] = get(f"{url}/v1/insights", token)["misspellings"]
            assert (row["query"], row["fix"], row["users"]) == ("dehumidifer", "dehumidifier", 3)

            note = blank.locator("#note")
            expect(note).to_have_text("Showing results for dehumidifier. Search instead for dehumidifer.")
            note.get_by_role("link").click()
            expect(note).to_have_text("0 found for “dehumidifer”")
            for _ in range(3):
                blank.context.clear_cookies()
                blank.goto(f"{site}/?q=cordless+toilet+seat")
                expect(note).to_contain_text("Showing results for toilet seat.")
                expect(blank.locator("#results li")).to_have_count(1)
            assert "cordless toilet seat" in [row["query"] for row in get(f"{url}/v1/insights", token)["notFound"]]

            def is_suggested():
                found = get(f"{url}/v1/complete?text=copper+birdb&onlyMatching=true", token)["suggestions"]
                return "copper birdbath" in [suggestion["text"] for suggestion in found]

            assert not is_suggested()
            with psycopg.connect(database, autocommit=True) as connection:
                connection.execute("INSERT INTO products (title) VALUES ('Copper birdbath')")
                eventually(is_suggested)
                blank.get_by_role("combobox").fill("coper birdb")
                blank.get_by_role("option", name="copper birdbath").click()
                expect(blank.locator("#results li")).to_have_text(["Copper birdbath"])
                connection.execute("DELETE FROM products WHERE title = 'Copper birdbath'")
                eventually(lambda: not is_suggested())
        finally:
            shop.terminate()
    assert shop.returncode == 0
