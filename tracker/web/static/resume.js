// This only opens the form again. Sent before the page has loaded, it also takes the sign-in out of the history.
document.getElementById("resume").submit();
