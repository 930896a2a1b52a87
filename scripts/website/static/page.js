// On a narrow screen a tap enlarges a picture, and a menu closes once a link in it is chosen.
document.addEventListener("click", ({ target, clientX }) => {
  target.closest("a")?.closest("dialog")?.close();
  const picture = target.closest(".sliders .picture, .cell_output:has(> img)");
  if (!picture || !matchMedia("(max-width: 640px)").matches) return;
  const { left, width } = picture.getBoundingClientRect();
  picture.classList.toggle("enlarged");
  picture.scrollLeft = ((clientX - left) / width) * (picture.scrollWidth - width);
  picture.scrollIntoView({ block: "nearest" });
});

// Paper is light, whatever the screen is.
addEventListener("beforeprint", () => {
  const page = document.documentElement.dataset;
  const theme = page.theme;
  page.theme = "light";
  addEventListener("afterprint", () => (page.theme = theme), { once: true });
});
