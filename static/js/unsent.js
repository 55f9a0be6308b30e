// Gives back what was typed into a form that was sent after a logout.
// It waits in this tab's own storage, so the server keeps nothing for someone who is not logged in.
const KEY = "unsent-form";
const MOST_CHARACTERS = 500_000;
const { user, unsent } = document.body.dataset;

export function notice(words, ...more) {
  const box = Object.assign(document.createElement("div"), { className: "notice warning", role: "alert" });
  box.append(words, ...more);
  document.querySelector("main").prepend(box);
  return box;
}

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const actionOf = (form) => new URL(form.getAttribute("action") ?? "", location.href).pathname;
const tagOf = (form) => form.querySelector("input[name=tag]")?.value ?? "";
const isTick = (field) => ["checkbox", "radio"].includes(field.type);
const isSecret = (field) => field.type === "password" || /password|one-time-code/.test(field.autocomplete);

// A tick that is required is an acknowledgement, which has to be given afresh.
const typedFields = (form) => [...form.elements].filter((field) =>
  field.name && field.matches("input, select, textarea") && !["hidden", "file", "submit"].includes(field.type) &&
  !isSecret(field) && !(field.type === "checkbox" && field.required));

function described(field) {
  const label = [...(field.labels[0]?.childNodes ?? [])].filter((node) => !node.contains(field)).map((node) => node.textContent);
  const entry = { name: field.name, label: label.join("").trim() || field.name, value: field.value };
  if (isTick(field)) return { ...entry, checked: field.checked };
  return field.options ? { ...entry, options: [...field.selectedOptions].map(({ value, text }) => ({ value, text })) } : entry;
}

function fill(form, entries) {
  for (const field of typedFields(form)) {
    const entry = entries.find(({ name, value }) => name === field.name && (!isTick(field) || value === field.value));
    if (!entry) continue;
    if (isTick(field)) field.checked = entry.checked;
    else if (field.options) choose(field, entry.options);
    else field.value = entry.value;
  }
  for (let part = form; (part = part.parentElement.closest("details")); ) part.open = true;
}

function choose(select, chosen) {
  select.selectedIndex = -1;
  for (const { value, text } of chosen) {
    // A picker lists only the first records, and this one may have been searched for.
    const option = [...select.options].find((own) => own.value === value) ?? select.appendChild(new Option(text, value));
    option.selected = true;
  }
}

function listed(entries) {
  const list = element("ul");
  for (const { label, value, checked, options } of entries) {
    const words = options?.map(({ text }) => text).join(", ") ?? (checked === undefined ? value : checked ? "yes" : "no");
    if (words) list.append(element("li", { innerText: `${label}: ${words}` }));
  }
  return list;
}

function giveBack({ action, tag, entries, hadFile }) {
  const form = [...document.forms].find((own) => own.method === "post" && actionOf(own) === action);
  const notSaved = "You had been logged out, so nothing was saved.";
  if (!entries) return notice(`${notSaved} The form held too much to keep.`);
  if (!entries.length) return notice(`${notSaved} Do it again.`);
  // Under the new tag, the old values would overwrite someone else's change unseen.
  if (!form || tagOf(form) !== tag) return notice(`${notSaved} The page has changed since. You had typed:`, listed(entries));
  fill(form, entries);
  notice(`${notSaved} What you typed is back in the form: check it${hadFile ? ", choose the file again" : ""} and send it again.`);
}

/** Storage may be blocked or full, and a page must work without it. */
function store(sent) {
  try {
    sessionStorage.removeItem(KEY);
    if (sent) sessionStorage.setItem(KEY, JSON.stringify(sent));
  } catch {}
}

function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY));
  } catch {
    return null;
  }
}

// On the window, so that whatever cancels the sending has done so.
addEventListener("submit", ({ target: form, defaultPrevented }) => {
  if (!user || defaultPrevented || form.method !== "post") return;
  if (actionOf(form) === "/logout/") return store(null);
  const entries = typedFields(form).map(described);
  store({
    user,
    page: location.pathname + location.search,
    action: actionOf(form),
    tag: tagOf(form),
    entries: JSON.stringify(entries).length <= MOST_CHARACTERS ? entries : null,
    hadFile: [...form.elements].some((field) => field.files?.length),
  });
});

const sent = stored();
const isTurnedAway = unsent !== undefined || (!user && new URLSearchParams(location.search).has("unsent"));
if (!sent || (user && user !== sent.user) || !(isTurnedAway || sent.isLost)) {
  store(null);
} else if (isTurnedAway) {
  store({ ...sent, isLost: true });
  if (unsent === undefined) notice("You had been logged out, so the form was not saved. Log in again to get back what you typed.");
  else notice("What you typed has been kept. ", element("a", { href: sent.page, textContent: "Go back to the form" }));
} else if (user) {
  store(null);
  giveBack(sent);
}
