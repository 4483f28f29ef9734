// FilePond takes this painter if it finds one. Its own asks for every frame for good, even with no drop zone.
window.__framePainter = {readers: [], writers: []}
setInterval(() => [...__framePainter.readers, ...__framePainter.writers].forEach((step) => step(performance.now())), 33)
