// Reading a label with the live camera or from a photo, on the tablet itself.
import { drawn, pictureIn, release } from "./pictures.js";
import { decodeQR } from "./qr-decoder.min.js";

const FRAME_PX = 1280;
const FRAME_EVERY_MS = 120;
const PHOTO_SIDES_PX = [1280, 2560, 640];
const scanner = document.getElementById("scanner");
const [status, video, input] = ["[role=status]", "video", "input"].map((each) => scanner.querySelector(each));
let camera = null;

function say(words, isFault = false) {
  if (status.textContent !== words) Object.assign(status, { textContent: words, className: isFault ? "error" : "" });
}

function textIn(source, sidePx, options) {
  const canvas = drawn(source, sidePx);
  try {
    return decodeQR(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height), options);
  } catch {
    return null; // The decoder throws when it finds no code.
  } finally {
    release(canvas);
  }
}

/** Only the end of the address is used, so a label from an older address works, and none leads off this site. */
function follow(text) {
  const path = text.match(/^https?:\/\/[^\s/?#]+(?:\/[^\s?#]*)?\/([mb]\/\d{1,9})$/)?.[1];
  if (!path) return say("That code is not a Slewtrack label, so it was not opened.", true);
  stop();
  say("Opening…");
  location.assign(scanner.dataset.root + path);
}

function stop() {
  for (const track of camera?.getTracks() ?? []) track.stop();
  camera = null;
  video.hidden = true;
}

async function watch() {
  if (!navigator.mediaDevices) return say("The live camera needs HTTPS. Take a photo of the label instead.");
  say("Starting the camera…");
  try {
    const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: FRAME_PX } });
    stop();
    camera = video.srcObject = stream;
    if (document.hidden) return stop();
    video.hidden = false;
    await video.play();
    say("Point the camera at the label.");
    while (camera === stream) {
      const text = video.videoWidth ? textIn(video, FRAME_PX) : null;
      if (text !== null) follow(text);
      await new Promise((resolve) => setTimeout(resolve, FRAME_EVERY_MS));
    }
  } catch (error) {
    if (error.name === "AbortError") return;
    stop();
    const cause = error.name === "NotAllowedError" ? "is not allowed for this site" : "could not be started";
    say(`The live camera ${cause}. Take a photo of the label instead.`);
  }
}

input.addEventListener("change", async () => {
  const [file] = input.files;
  if (!file) return;
  say("Reading the photo…");
  const picture = await pictureIn(file).catch(() => null);
  input.value = "";
  if (!picture) return say("That file is not a photo that this browser can read.", true);
  let text = null;
  for (const sidePx of PHOTO_SIDES_PX) text ??= textIn(picture, sidePx, { effort: Infinity, timeLimit: 1000 });
  if (text === null) say("No code was found in that photo. Wipe the label, go closer and try again.", true);
  else follow(text);
});

// A tablet takes the camera away from a page that is out of sight.
document.addEventListener("visibilitychange", () => (document.hidden ? stop() : watch()));
watch();
