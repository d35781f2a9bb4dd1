/* A black box for (x + y z^1000)^3. Build and run it with
 *
 *     cc -O2 -o box box.c
 *     rks interpolate --vars x,y,z -- ./box
 *
 * The modulus may have all 64 bits, so sums and products need 128.
 */

#include <inttypes.h>
#include <stdio.h>

typedef unsigned __int128 wide;

static uint64_t power(uint64_t base, uint64_t exponent, uint64_t p) {
    uint64_t result = 1;
    for (; exponent; exponent /= 2, base = (wide)base * base % p)
        if (exponent % 2) result = (wide)result * base % p;
    return result;
}

int main(void) {
    uint64_t p, x, y, z;
    while (scanf("%" SCNu64 " %" SCNu64 " %" SCNu64 " %" SCNu64, &p, &x, &y, &z) == 4) {
        printf("%" PRIu64 "\n", power((x + (wide)y * power(z, 1000, p)) % p, 3, p));
        fflush(stdout);
    }
    return 0;
}
