// Asks the server for figures as the user types.
import { post } from "./http.js";

const PAUSE_MS = 120;
const RETRY_MS = 4000;

/** Returns the function to call after each change. `show` gets only replies that match the cells as they are. */
export function recomputing(url, collect, show, shownIn, pause = PAUSE_MS) {
  let changes = 0;
  let timer;

  async function ask() {
    const askedAt = changes;
    const reply = await post(url, collect());
    if (askedAt !== changes) return;
    if (reply.message) timer = setTimeout(ask, RETRY_MS);
    else shownIn.classList.remove("stale");
    show(reply);
  }

  return () => {
    changes += 1;
    shownIn.classList.add("stale");
    clearTimeout(timer);
    timer = setTimeout(ask, pause);
  };
}
