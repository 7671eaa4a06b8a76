// The frame is as tall as its content and never scrolls, so its own viewport says nothing of where
// the user is looking. The element says that, and style/embed.css places things by it.
/** @import { ToElement } from "../../embed/messages.js" */

const MARGIN = 16;

/** @param {(message: ToElement) => void} post */
export function followContent(post) {
  let view = { above: 0, below: 0, windowHeight: screen.availHeight };
  let height = 0;
  /** @type {Element | null} */
  let heading = null;
  /** @type {HTMLDialogElement | undefined} */
  let dialog;
  // A dialog is placed by its first height, so that nothing moves under the pointer when it grows.
  let openedHeight = 0;

  function update() {
    const newHeading = document.querySelector("h1");
    const isNewPage = newHeading !== null && newHeading !== heading;
    heading = newHeading;
    const goesToTop = isNewPage && view.above > 0 && document.hasFocus();
    if (goesToTop) view.above = 0;
    // A tenth of the window keeps clear of a bar that is fixed to the top of the host's page.
    const gap = Math.round(view.windowHeight / 10);
    setPixels({ "view-above": view.above, "view-below": view.below, "window-height": view.windowHeight });

    const open = [...document.querySelectorAll("dialog")].findLast((it) => it.open);
    const isNewDialog = open !== undefined && open !== dialog;
    if (open !== dialog) {
      if (dialog) sizes.unobserve(dialog);
      if (open) sizes.observe(open);
      [dialog, openedHeight] = [open, open?.offsetHeight ?? 0];
    }
    const menu = document.querySelector(".menu")?.getBoundingClientRect();
    const contentHeight = Math.max(document.body.offsetHeight, (menu?.bottom ?? 0) + MARGIN);
    const dialogTop = Math.max(MARGIN, Math.min(view.above + gap, contentHeight - openedHeight - MARGIN));
    const dialogBottom = dialog ? dialogTop + dialog.offsetHeight + MARGIN : 0;
    setPixels({ "dialog-top": dialogTop });

    const needed = Math.ceil(Math.max(contentHeight, dialogBottom));
    if (needed !== height) post({ type: "height", height: (height = needed) });
    if (isNewDialog || goesToTop) {
      const [top, bottom] = dialog ? [dialogTop, dialogBottom] : [0, gap];
      post({ type: "reveal", above: top - gap, below: height - bottom });
    }
  }

  const sizes = new ResizeObserver(() => setTimeout(update));
  sizes.observe(document.body);
  // Sizes are not reported while the frame is out of sight, and a menu or a dialog changes none.
  const changes = { childList: true, subtree: true, attributeFilter: ["open"] };
  new MutationObserver(update).observe(document.body, changes);
  update();

  return (/** @type {typeof view} */ seen) => {
    view = seen;
    update();
  };
}

/** @param {Record<string, number>} lengths */
function setPixels(lengths) {
  for (const [name, pixels] of Object.entries(lengths))
    document.documentElement.style.setProperty(`--${name}`, `${Math.round(pixels)}px`);
}
