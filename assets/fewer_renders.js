// After an edit, Streamlit sends the page in about 60 messages, and React renders the whole page again after every
// few of them. This script lets React render only twice: when the answer and its chart have come, and at the end.
//
// React starts a render by posting `null` to a MessagePort, and makes no promise about when that happens. So the
// script delays those posts. Typing and clicks are rendered in another way, and never wait. If React or Streamlit
// change how they work, the page is still right, and an edit is at most LONGEST_WAIT slower.
if (!window.mtoolIsWaiting) {
  const LONGEST_WAIT = 150; // ms. A slower run is then shown as it arrives, with its progress bar
  const QUIET = 4; // ms without a message, after the last element, which show that the run has ended
  const LAST_RENDER = 50; // ms after the wait, by which the delayed render has begun
  const CHART = 'class="mt-figure"'; // from mtool_ui/app/widgets/live_chart.py
  const LAST_ELEMENT = 'class="mt-in-force"'; // the bar, which mtool_ui/app/shell.py draws last
  const START_OF_A_MESSAGE = 400; // bytes, which hold the first tag of an element of HTML

  const postMessage = MessagePort.prototype.postMessage;
  const send = WebSocket.prototype.send;
  const decoder = new TextDecoder();
  const delayedPorts = [];
  let isWaiting = false;
  let hasLastElement = false;
  let endOfWait = -Infinity;
  let timer;

  // While renders wait, the page cannot show that a run has begun. page.js asks this before it allows a download.
  window.mtoolIsWaiting = () => isWaiting || performance.now() - endOfWait < LAST_RENDER;

  const renderNow = () => {
    for (const port of delayedPorts.splice(0)) postMessage.call(port, null);
  };

  const stopWaitingAfter = (pause) => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      isWaiting = false;
      endOfWait = performance.now();
      renderNow();
    }, pause);
  };

  const onMessage = ({ data }) => {
    if (!isWaiting || !(data instanceof ArrayBuffer)) return;
    const start = decoder.decode(data.slice(0, START_OF_A_MESSAGE));
    if (start.includes(CHART)) renderNow();
    hasLastElement ||= start.includes(LAST_ELEMENT);
    if (hasLastElement) stopWaitingAfter(QUIET);
  };

  MessagePort.prototype.postMessage = function (...parts) {
    if (isWaiting && parts[0] === null) delayedPorts.push(this);
    else postMessage.apply(this, parts);
  };

  WebSocket.prototype.send = function (message) {
    this.addEventListener("message", onMessage); // adding it again has no effect
    if (!isWaiting) {
      isWaiting = true;
      hasLastElement = false;
      stopWaitingAfter(LONGEST_WAIT);
    }
    send.call(this, message);
  };
}
