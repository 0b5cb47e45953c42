"""From registration to a grade on the platform, in a browser, inside the platform's frame, with a real job worker."""

from urllib.parse import urlencode

import pytest
import requests
from playwright.sync_api import expect

from tests.support.helpers import serving, stored_right_answer, wait_until
from tests.support.pages import fill, follow


def framed(page, platform, address):
    page.goto(f"{platform.address}/frame?{urlencode({'address': address})}")
    return page.frame_locator("iframe")


def press(frame, name):
    frame.get_by_role("button", name=name).first.click()


@pytest.mark.slow
def test_register_place_answer_and_send_back(browser, platform, tmp_path):
    with serving("serve", tmp_path) as printed, browser.new_context() as office, browser.new_context() as home:
        _, setup = printed(), printed()
        teacher, student = office.new_page(), home.new_page()
        teacher.goto(setup)
        fill(teacher, "Continue", Your_name="Ada Admin", Login="ada", Password="a long password")
        follow(teacher, "Account", "Learning platforms", "Enter the settings", "Learning platforms")
        fill(teacher, "Make a registration link", Name="Campus", Its_addresses=platform.address)
        query = urlencode({"openid_configuration": f"{platform.address}/configuration", "registration_token": "once"})
        framed(teacher, platform, f"{teacher.locator('code').inner_text()}?{query}")
        expect(teacher).to_have_title("org.imsglobal.lti.close")

        frame = framed(teacher, platform, platform.login_url("tess", picking=True))
        expect(frame.get_by_label("Title")).to_have_value("Digital Control")
        press(frame, "Create the course")
        frame.get_by_role("link", name="New assignment").click()
        frame.get_by_label("Title").fill("Homework")
        frame.get_by_text("The inverse z-transform").click()
        frame.get_by_role("checkbox", name="Two real poles").check()
        frame.get_by_label("Points: Two real poles").fill("10")
        press(frame, "Save the assignment")
        press(frame, "Homework")
        expect(frame.get_by_text("Links added: 1")).to_be_visible()

        frame = framed(student, platform, platform.login_url("zoe", link=0))
        frame.get_by_role("link", name="Two real poles").click()
        frame.get_by_label("Sequence").fill("77")
        press(frame, "Submit")
        expect(frame.get_by_role("status")).to_contain_text("Not right yet")
        frame.get_by_label("Sequence").fill(stored_right_answer(tmp_path))
        press(frame, "Submit")
        expect(frame.get_by_role("status")).to_contain_text("Correct")

        frame = framed(teacher, platform, platform.login_url("tess"))
        frame.get_by_role("link", name="Platform").click()
        press(frame, "send now")
        wait_until(lambda: platform.gradebook() == {"zoe": 10})
        expect(frame.get_by_text("Grades on the platform: 1.")).to_be_visible()
        expect(frame.get_by_text("Students on the platform: 3.")).to_be_visible()

        # As in a browser that blocks all cookies in frames. The new window is another page, with no such route.
        with browser.new_context() as strict:
            page = strict.new_page()
            page.route("**/lti/login?*", lambda route: route.fulfill(**without_cookies(route.request.url)))
            frame = framed(page, platform, platform.login_url("li", link=0))
            with strict.expect_page() as opened:
                frame.get_by_role("link", name="Open in a new window").click()
            expect(opened.value.get_by_role("heading", level=1)).to_have_text("Homework")


def without_cookies(address):
    reply = requests.get(address)  # It sends no secure cookie over HTTP.
    return {"status": reply.status_code, "headers": dict(reply.headers), "body": reply.content}
