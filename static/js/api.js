import { csrfToken } from "./http.js";

const home = document.getElementById("api");
SwaggerUIBundle({
  domNode: home,
  url: home.dataset.schema,
  validatorUrl: null,
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = csrfToken();
    return request;
  },
});
