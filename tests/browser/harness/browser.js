// Replaces the browser's clock, network and clipboard with ones that a test controls.

const realTimeout = setTimeout.bind(window);

let now = 0;
let lastTimerId = 0;
const timers = new Map();
/** Work that the browser is doing for the page, outside the microtask queue. */
const underWay = new Set();
const errors = [];
let clipboard;

addEventListener("error", ({ error }) => errors.push(error));
addEventListener("unhandledrejection", ({ reason }) => errors.push(reason));

// A debug build of Leptos warns of every untracked read, which would bury a failure's message.
const { warn } = console;
console.warn = (...parts) => `${parts[0]}`.includes("outside a reactive tracking context") || warn(...parts);

function track(promise) {
  underWay.add(promise);
  return promise.finally(() => underWay.delete(promise));
}

function addTimer(run, delay, period) {
  timers.set(++lastTimerId, { run, at: now + delay, period });
  return lastTimerId;
}

function fakeClock() {
  Date.now = () => now;
  window.setTimeout = (run, delay = 0) => addTimer(run, delay);
  window.setInterval = (run, period) => addTimer(run, period, period);
  window.clearTimeout = window.clearInterval = (id) => timers.delete(id);
  AbortSignal.timeout = (delay) => {
    const controller = new AbortController();
    addTimer(() => controller.abort(), delay);
    return controller.signal;
  };
}

function fakeFetch(serve) {
  window.fetch = async (request) => {
    const url = new URL(request.url);
    const text = await track(request.text());
    const sent = {
      method: request.method,
      path: url.pathname,
      query: Object.fromEntries(url.searchParams),
      headers: Object.fromEntries(request.headers),
      body: text ? JSON.parse(text) : null,
    };
    const reply = await new Promise((resolve) => {
      request.signal.onabort = () => resolve();
      serve(JSON.stringify(sent), resolve);
    });
    if (!reply) throw new TypeError("Failed to fetch");
    const { status, headers, body } = JSON.parse(reply);
    // A real body would arrive in a later task, which `settle` could not wait for.
    return Object.assign(new Response(null, { status, headers }), { text: async () => body });
  };
}

function fakeClipboard() {
  navigator.clipboard.writeText = async (text) => {
    if (clipboard.isRefused) throw new DOMException("Denied", "NotAllowedError");
    clipboard.text = text;
  };
  document.execCommand = () => false;
}

/** Forgets all that an earlier test did. */
export function reset(time, serve) {
  now = time;
  errors.length = 0;
  clipboard = { text: "", isRefused: false };
  sessionStorage.clear();
  localStorage.clear();
  clearTimers();
  fakeClock();
  fakeFetch(serve);
  fakeClipboard();
}

export function clearTimers() {
  timers.clear();
}

/** Every microtask has run by the next task. A message is the quickest way to get one. */
export function nextTask() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

export function realPause() {
  return new Promise((resolve) => realTimeout(resolve, 10));
}

/** Runs the earliest timer that is due by `time`, and tells whether there was one. */
function runTimer(time) {
  const [due] = [...timers].filter(([, { at }]) => at <= time).sort(([, a], [, b]) => a.at - b.at);
  if (!due) return false;
  const [id, timer] = due;
  now = Math.max(now, timer.at);
  if (timer.period) timer.at = now + timer.period;
  else timers.delete(id);
  timer.run();
  return true;
}

/** Moves the clock on, and lets the page finish all that it does on the way. */
export async function advance(ms) {
  const end = now + ms;
  do {
    await Promise.allSettled(underWay);
    await nextTask();
  } while (underWay.size || runTimer(end));
  now = end;
  if (errors.length) throw errors[0];
}

export function jump(ms) {
  now += ms;
}

export function clipboardText() {
  return clipboard.text;
}

export function refuseClipboard() {
  clipboard.isRefused = true;
}
