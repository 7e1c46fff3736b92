// An installed app has no browser menu to print from.
const button = document.getElementById("print");
if (button) Object.assign(button, { hidden: false, onclick: () => print() });
