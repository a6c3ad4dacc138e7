// The front page works without this. It adds dropping, sending without leaving the page, and updates.

const form = /** @type {HTMLFormElement} */ (document.getElementById("upload"));
const picker = /** @type {HTMLInputElement} */ (document.getElementById("file"));
const sent = /** @type {HTMLElement} */ (document.getElementById("sent"));
const offline = /** @type {HTMLElement} */ (document.getElementById("offline"));

/**
 * Replaces the parts of the page that have changed, and keeps the keyboard's place.
 * @param {string} markup
 * @returns {void}
 */
function replaceParts(markup) {
  const fresh = new DOMParser().parseFromString(markup, "text/html");
  const focused = document.activeElement;
  for (const part of Array.from(fresh.body.children)) {
    const old = document.getElementById(part.id);
    if (old && !old.isEqualNode(part)) {
      old.replaceWith(part);
    }
  }
  if (focused && !focused.isConnected) {
    document.getElementById(focused.id)?.focus({ preventScroll: true });
  }
}

/** @returns {Promise<void>} */
async function update() {
  const response = await fetch("/live", { signal: AbortSignal.timeout(10_000) });
  if (response.status === 401) {
    location.reload(); // to sign in again
  }
  if (!response.ok) {
    throw new Error(response.statusText);
  }
  replaceParts(await response.text());
}

/** @returns {Promise<void>} */
async function keepUpdating() {
  if (!document.hidden) {
    offline.hidden = await update().then(() => true, () => false);
  }
  setTimeout(keepUpdating, 1000);
}

/**
 * Sends one file, so that a refusal stops no other.
 * @param {File} file
 * @returns {Promise<{name: string, url: string}>} the name that it was given, and the address of its run
 */
async function upload(file) {
  if (file.size > Number(form.dataset.limit)) {
    throw new Error("It is larger than an upload may be. Copy it into the inbox folder.");
  }
  const body = new FormData();
  body.append("file", file);
  const response = await fetch(form.action, { method: "POST", body }).catch(() => {
    throw new Error("The desk did not answer, or the file cannot be read. Look at the runs before you send it again.");
  });
  const answer = /** @type {{drops: {name: string, url: string}[], error: string}} */ (await response.json());
  if (!response.ok) {
    throw new Error(answer.error);
  }
  return answer.drops[0];
}

/**
 * @param {File[]} files
 * @returns {Promise<void>}
 */
async function send(files) {
  sent.querySelectorAll(".taken, .error").forEach((line) => line.remove());
  const lines = files.map((file) => {
    const line = sent.appendChild(document.createElement("li"));
    line.textContent = `${file.name}: sending…`;
    return line;
  });
  for (const [i, file] of files.entries()) {
    try {
      const taken = await upload(file);
      const link = document.createElement("a");
      link.href = taken.url;
      link.textContent = taken.name;
      lines[i].replaceChildren(link, " was received.");
      lines[i].className = "taken";
    } catch (error) {
      lines[i].textContent = `${file.name}: ${/** @type {Error} */ (error).message}`;
      lines[i].className = "notice error";
    }
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  send(Array.from(picker.files ?? []));
  form.reset();
});

// The whole window takes a drop, as a file that missed the box would be opened in place of the page.
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  form.classList.add("over");
});
document.addEventListener("dragleave", () => form.classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  form.classList.remove("over");
  send(Array.from(event.dataTransfer?.files ?? []));
});

setTimeout(keepUpdating, 1000);
