"""The browser that the tests drive, and the standard that every screen is held to."""

import shutil

from axe_playwright_python.sync_playwright import Axe

# The shell is the same engine without the browser around it. With neither, Playwright uses its own.
CHROMIUM = shutil.which("chromium-headless-shell") or shutil.which("chromium")
PLAIN_HOST = "yard.test"
"""Mapped to loopback. Unlike a loopback address, it is not a secure context."""
LAUNCH = {
    "executable_path": CHROMIUM,
    "args": [f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1", "--no-proxy-server"],
}
WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
OVERHANG = "() => document.documentElement.scrollWidth - document.documentElement.clientWidth"
SMALL_CONTROLS = """() =>
    [...document.querySelectorAll('button, .button, .top a, select, summary, input, .choice')]
    .filter(it => it.checkVisibility() && !it.matches('.choice input'))
    .filter(it => it.getBoundingClientRect().height < 47.5).map(it => it.outerHTML)"""
# Contrast takes most of an audit's time. Text that is styled alike, in parents that are styled alike,
# has the same contrast, so only the first of each look is measured. Every other rule sees every element.
_VIOLATIONS = r"""async runOnly => {
    const numbers = new Map(), looks = new Map(), measured = new Set();
    for (const it of document.querySelectorAll('*')) {
        const style = getComputedStyle(it);
        const look = [
            looks.get(it.parentElement), it.tagName, it.getAttribute('class'), it.type, it.disabled,
            it.ariaDisabled, it.checkVisibility({visibilityProperty: true}), style.color, style.background,
            style.opacity, style.fontSize, style.fontWeight, style.textShadow,
        ].join('|');
        if (!numbers.has(look)) numbers.set(look, numbers.size);
        looks.set(it, numbers.get(look));
        const text = [...it.childNodes].map(node => node.nodeType === Node.TEXT_NODE ? node.data : '');
        const sample = `${looks.get(it)} ${Math.min(2, text.join('').replace(/\W/g, '').length)}`;
        it.toggleAttribute('data-measured', !measured.has(sample) || it.matches('input, select, textarea'));
        measured.add(sample);
    }
    axe.configure({rules: [{id: 'color-contrast', selector: '[data-measured]'}]});
    const {violations} = await axe.run({runOnly, resultTypes: ['violations'], elementRef: true});
    const found = [], position = [scrollX, scrollY];
    // Whatever happens to be at the window's edge lies half under a sticky bar, until it is scrolled clear.
    const staysSmall = async element => {
        element.scrollIntoView({block: 'center', behavior: 'instant'});
        return !(await axe.run(element, {runOnly: ['target-size']})).passes.length;
    };
    for (const {id, nodes} of violations)
        for (const {element, html} of nodes)
            if (id !== 'target-size' || await staysSmall(element)) {
                found.push([id, html]);
                break;
            }
    scrollTo(...position);
    return found;
}"""


def violations(page):
    """Each accessibility rule that the page breaks, with the first element that breaks it."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    return page.evaluate(_VIOLATIONS, WCAG)
