// Drawing pictures on a canvas.

/** The picture in a file, the way up that it was taken. Rejects if this browser cannot read it. */
export function pictureIn(file) {
  // Through an image element, where heeding the orientation has been the rule for longest.
  const picture = new Image();
  return new Promise((resolve, reject) => {
    Object.assign(picture, { onload: () => resolve(picture), onerror: reject, src: URL.createObjectURL(file) });
  }).finally(() => URL.revokeObjectURL(picture.src));
}

/** A picture or a video's frame, no longer than `sidePx` either way. */
export function drawn(source, sidePx) {
  const [width, height] = [source.videoWidth ?? source.width, source.videoHeight ?? source.height];
  const scale = Math.min(1, sidePx / Math.max(width, height));
  const canvas = document.createElement("canvas");
  canvas.width = Math.max(1, Math.round(width * scale));
  canvas.height = Math.max(1, Math.round(height * scale));
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  // JPEG has no transparency, and would make it black.
  Object.assign(pen, { fillStyle: "white", imageSmoothingQuality: "high" });
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(source, 0, 0, canvas.width, canvas.height);
  return canvas;
}

/** Safari has a small allowance for canvases, and is slow to take back those no longer used. */
export function release(canvas) {
  canvas.width = canvas.height = 0;
}
