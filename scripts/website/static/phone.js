// On a narrow screen a tap enlarges a picture, and a menu closes once a link in it is chosen.
document.addEventListener("click", ({ target }) => {
  const picture = target.closest(".sliders .picture, .cell_output:has(> img)");
  if (picture && matchMedia("(max-width: 640px)").matches) picture.classList.toggle("enlarged");
  target.closest("a")?.closest("dialog")?.close();
});
