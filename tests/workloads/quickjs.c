// Runs a JavaScript file and the jobs it queues. The script sees `size`, `print` and `digest`.
#include "quickjs-libc.h"
#include "quickjs.h"
#include "workload.h"

static JSValue digest_string(JSContext *context, JSValueConst self, int count,
                             JSValueConst *arguments) {
    (void)self, (void)count;
    size_t length;
    const char *text = JS_ToCStringLen(context, &length, arguments[0]);
    if (!text)
        return JS_EXCEPTION;
    unsigned hash = digest(text, length);
    JS_FreeCString(context, text);
    return JS_NewUint32(context, hash);
}

int main(int argc, char **argv) {
    char *script = script_argument(argc, argv);
    JSRuntime *runtime = JS_NewRuntime();
    js_std_init_handlers(runtime);
    JSContext *context = JS_NewContext(runtime);
    js_std_add_helpers(context, 0, NULL);

    JSValue global = JS_GetGlobalObject(context);
    JS_SetPropertyStr(context, global, "size", JS_NewInt32(context, size_argument(argc, argv)));
    JS_SetPropertyStr(context, global, "digest",
                      JS_NewCFunction(context, digest_string, "digest", 1));
    JS_FreeValue(context, global);

    JSValue result = JS_Eval(context, script, strlen(script), "workload", JS_EVAL_TYPE_MODULE);
    result = js_std_await(context, result);
    if (JS_IsException(result)) {
        js_std_dump_error(context);
        return 1;
    }
    JS_FreeValue(context, result);
    js_std_free_handlers(runtime);
    JS_FreeContext(context);
    JS_FreeRuntime(runtime);
    free(script);
    return 0;
}
