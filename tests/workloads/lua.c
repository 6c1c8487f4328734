// Runs a Lua script, passing it the size. The script can call the C function `digest`.
#include "lauxlib.h"
#include "lua.h"
#include "lualib.h"
#include "workload.h"

static int digest_string(lua_State *lua) {
    size_t length;
    const char *text = luaL_checklstring(lua, 1, &length);
    lua_pushfstring(lua, "%I/%d", (lua_Integer)digest(text, length), (int)length);
    return 1;
}

int main(int argc, char **argv) {
    char *script = script_argument(argc, argv);
    lua_State *lua = luaL_newstate();
    REQUIRE(lua);
    luaL_openlibs(lua);
    lua_register(lua, "digest", digest_string);
    int status = luaL_loadbuffer(lua, script, strlen(script), "=workload");
    if (status == LUA_OK) {
        lua_pushinteger(lua, size_argument(argc, argv));
        status = lua_pcall(lua, 1, 0, 0);
    }
    if (status != LUA_OK)
        fail(__FILE__, __LINE__, lua_tostring(lua, -1));
    lua_close(lua);
    free(script);
    return 0;
}
