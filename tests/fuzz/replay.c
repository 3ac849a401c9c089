/* Runs the fuzz target on files, and prints those that the parser accepts. */
#include <stdio.h>

#include "target.h"

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        if (fuzz_file(argv[i]))
            puts(argv[i]);
    return 0;
}
