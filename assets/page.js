// What Streamlit leaves undone: history, links, focus, and saving a chart.
if (!window.mtoolReady) {
  window.mtoolReady = true;
  // Every edit rewrites the address. Keep those out of the history, so that Back returns to the last page.
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) =>
    new URL(url, location).pathname === location.pathname ? history.replaceState(state, title, url) : push(state, title, url);
  // Streamlit reports each change of state to the page that embeds it. With no such page it gets its own reports, and
  // spends time on refusing each. So they are not sent.
  if (window.parent === window) {
    const post = window.postMessage.bind(window);
    window.postMessage = (message, ...rest) => (message?.stCommVersion ? undefined : post(message, ...rest));
  }
  // A field commits when it loses focus. After a tap on a link, that commit would cancel the change of page.
  let leftField = -Infinity;
  document.addEventListener("focusout", (event) => {
    if (event.target.matches("input, textarea")) leftField = performance.now();
  });
  // A link to a page gets the analysis just before it is used, so that a new tab has it too.
  const PAGE_LINK = 'a[data-testid*="Nav"], a[data-testid*="PageLink"]';
  for (const type of ["pointerdown", "contextmenu", "focusin"]) {
    document.addEventListener(type, (event) => {
      const link = event.target.closest?.(PAGE_LINK);
      if (link?.origin === location.origin) link.search = location.search;
    }, true);
  }
  document.addEventListener("click", (event) => {
    const link = event.target.closest(PAGE_LINK);
    if (link && (event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.stopPropagation(); // the browser opens it, and this tab stays where it is
    } else if (link && event.isTrusted && performance.now() - leftField < 150) {
      event.preventDefault();
      event.stopPropagation();
      setTimeout(() => link.click(), 150);
    } else if (link?.closest('[data-testid="stSidebar"]')) {
      setTimeout(() => document.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click());
    }
  }, true);
  // A download is made from the last finished run. So it waits for an edit that is still on its way.
  window.mtoolIsBusy = () => performance.now() - leftField < 150 || window.mtoolIsWaiting()
    || document.querySelector(".mt-waiting") !== null
    || document.querySelector("[data-test-script-state]").dataset.testScriptState !== "notRunning";
  document.addEventListener("click", (event) => {
    const place = event.target.closest('[data-testid="stDownloadButton"]')?.closest('[data-testid="stElementContainer"]');
    if (!place || !event.isTrusted || !window.mtoolIsBusy()) return;
    event.stopPropagation();
    const key = [...place.classList].find((name) => name.startsWith("st-key-"));
    const clickWhenIdle = () => (window.mtoolIsBusy() ? setTimeout(clickWhenIdle, 50) : document.querySelector(`.${CSS.escape(key)} button`)?.click());
    setTimeout(clickWhenIdle, 50);
  }, true);
  // Tab goes from field to field, and not to the icons of help. F1 goes from a field to its help, and back.
  const HELP = '[data-testid="stTooltipIcon"] button[aria-label^="Help"]';
  document.addEventListener("keydown", (event) => {
    if (event.key === "Tab") for (const icon of document.querySelectorAll(HELP)) icon.tabIndex = -1;
    const control = event.key === "F1" ? event.target.closest('[data-testid="stElementContainer"]') : null;
    if (control?.querySelector(HELP)) {
      event.preventDefault();
      control.querySelector(event.target.matches(HELP) ? 'input, textarea, [role="radio"]' : HELP)?.focus();
    }
  }, true);
  // A link to a field: the page may first have to unfold it, or change, so wait until it is drawn.
  document.addEventListener("click", (event) => {
    const key = event.target.closest('[class*="st-key-goto"] button')?.closest('[class*="st-key-goto"]').className.match(/st-key-goto\d+-(\S+)/)[1];
    const seek = (tries) => {
      const field = document.querySelector(`.st-key-field-${CSS.escape(key)} :is(input, textarea, [role="radio"])`);
      const fold = field?.closest("details:not([open])");
      fold?.querySelector("summary").click();
      field?.scrollIntoView({ block: "center" });
      field?.focus();
      if (tries && (!field || document.activeElement !== field)) setTimeout(seek, 250, tries - 1);
    };
    if (key) setTimeout(seek, 250, 24);
  });
  document.addEventListener("click", (event) => {
    const button = event.target.closest(".mt-save button");
    const chart = button?.closest('.mt-chart, [data-testid="stVerticalBlock"]').querySelector(".js-plotly-plot");
    if (chart) {
      const format = button.dataset.format;
      window.Plotly.downloadImage(chart.wholeFigure?.() ?? chart, {
        format, filename: button.dataset.name, width: 1000, height: chart.wholeFigure?.().layout.height ?? chart.clientHeight, scale: format === "png" ? 3 : 1,
      });
    }
  });
}
