// What every page needs.
import { csrfToken } from "./http.js";

document.addEventListener("htmx:configRequest", (event) => {
  event.detail.headers["X-CSRFToken"] = csrfToken();
});

// After a logout, htmx would put the login page inside a fragment.
document.addEventListener("htmx:beforeSwap", (event) => {
  if (new URL(event.detail.xhr.responseURL).pathname === "/login/") {
    event.detail.shouldSwap = false;
    location.reload();
  }
  // The server words a refusal as a fragment, which htmx would drop.
  if (event.detail.xhr.responseText.trimStart().startsWith('<span class="job problem"')) event.detail.shouldSwap = true;
});

// A failure must not leave an old preview, or a progress bar, looking current.
for (const name of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(name, ({ detail }) => {
    if (detail.requestConfig.verb !== "post" || detail.xhr.responseText.includes("job problem")) return;
    const words = "The server gave no answer. If you sent a file, check that it is under 10 MB and choose it again.";
    detail.target.replaceChildren(Object.assign(document.createElement("p"), { className: "notice error", textContent: words }));
  });
}

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
}, true);

for (const link of document.querySelectorAll(".masthead nav a")) {
  const here = link.pathname === "/" ? location.pathname === "/" : location.pathname.startsWith(link.pathname);
  if (here) link.setAttribute("aria-current", "page");
}

document.addEventListener("click", ({ target }) => {
  for (const menu of document.querySelectorAll(".menu[open]")) if (!menu.contains(target)) menu.open = false;
});
